"""Spoken letters: whole-letter HMMs that share the states which confusable letters have in common."""
