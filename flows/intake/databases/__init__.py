"""A query as a source: its result becomes a file, and from there on it is a delivery."""
