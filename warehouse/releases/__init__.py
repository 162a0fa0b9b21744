"""Writing, switching and querying a release."""
