"""Who speaks when, and whether a model knows them by name."""
