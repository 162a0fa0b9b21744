"""What traces a record to its row in a user's file."""

ORIGIN = ("source", "delivery", "source_row")
