"""How likely each state is over time: one half of the combined method."""
