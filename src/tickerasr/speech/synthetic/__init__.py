"""Comparing a text with speech before there is any model, by having a synthetic voice read it."""
