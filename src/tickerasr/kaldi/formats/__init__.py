"""Kaldi's files, read and written without a Kaldi binding."""
