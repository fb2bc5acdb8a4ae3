"""Pretrained speech encoders: finding one, running it, and keeping what it makes of each recording."""
