"""Spoken letters with tied states (Munich and Lin), for egs/spelling."""
