"""What runs when: the nightly flow, the command line, settings and the demo."""

__version__ = "0.1.0"
