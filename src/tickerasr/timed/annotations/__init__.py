"""Linguists' annotation files, ELAN's and Praat's: their tiers, which of those hold the speech, and our drafts."""
