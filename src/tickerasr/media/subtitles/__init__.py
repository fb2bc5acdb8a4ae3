"""A recording's subtitle tracks, inside it and beside it."""
