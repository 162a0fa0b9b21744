"""From the night's tables to a release, its history and its copy in PostgreSQL."""
