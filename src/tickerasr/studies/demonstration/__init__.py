"""Demonstration data: rendered tickers and synthetic speech."""
