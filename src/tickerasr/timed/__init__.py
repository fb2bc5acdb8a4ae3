"""Every timed text format, as cues of plain text, and what of them is speech."""
