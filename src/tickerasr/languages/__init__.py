"""Languages, each one data file, and the turning of written text into spoken words."""
