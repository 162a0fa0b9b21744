"""Files to typed records, records to lives, and records and models to tables."""
