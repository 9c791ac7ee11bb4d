"""Plots in words, for a screen reader. Start at `sentence.py`."""
