"""A language for any ISO 639 code, from what Unicode, Google Fonts and others publish of it."""
