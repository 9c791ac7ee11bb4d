"""The best design: which versions, and how many of each, for stages in series."""
