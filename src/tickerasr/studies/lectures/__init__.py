"""Adapting a language model to slides and documents (Martinez-Villaronga 2013), for egs/lecture."""
