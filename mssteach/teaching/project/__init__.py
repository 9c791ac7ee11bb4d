"""The project of lesson 17: a student's case, its files, and the checks of its steps."""
