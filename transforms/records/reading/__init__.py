"""The one reader: bytes to a table of text, and text to typed records and rejected rows."""
