"""Checking a harvest by ear: the sample, the answers, what they measure, and what they correct."""
