"""The public corpora that the recipes are measured on, as data directories."""
