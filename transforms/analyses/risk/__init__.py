"""The chance that each part fails, the failures of each fleet, and tests of both on the past."""
