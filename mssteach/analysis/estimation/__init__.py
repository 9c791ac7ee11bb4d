"""Rates estimated from logs."""
