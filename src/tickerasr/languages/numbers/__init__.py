"""Figures as they are said."""
