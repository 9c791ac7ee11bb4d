"""Worked solutions and exercises."""
