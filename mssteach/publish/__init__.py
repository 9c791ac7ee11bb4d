"""Handouts, problem sheets, Moodle, course pages and lecture mode."""
