"""Rates and lifetimes estimated from logs."""
