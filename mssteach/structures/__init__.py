"""From the states of the components to a level: the other half of the combined method."""
