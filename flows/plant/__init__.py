"""A plant folder: its paths, settings, schedule, lock, journal, health and webhook."""
