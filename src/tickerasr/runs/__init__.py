"""A run as a whole: its forecast and progress, its results and report, and what is exported from it."""
