"""A table of text: where it lies in a file, what its headers name, and what its cells hold."""
