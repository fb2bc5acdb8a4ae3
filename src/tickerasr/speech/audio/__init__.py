"""Features of sound, and the detection of speech."""
