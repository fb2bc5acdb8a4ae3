"""The papers' experiments, and the data that recipes are shown and measured on. The product imports none of it."""
