"""Turning found text and sound into a corpus: pairing them, cutting utterances, dropping what misfits."""
