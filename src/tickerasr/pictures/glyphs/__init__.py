"""What glyphs look like: the packaged networks that know them, and the training of those."""
