"""A small network that parts a line of text from the picture behind it, and its training."""
