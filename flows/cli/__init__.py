"""The command line: its commands, and what they print."""

from flows.cli.application import app, main

__all__ = ["app", "main"]
