"""One short file for each method, and `solve`. Start at `combined.py`."""
