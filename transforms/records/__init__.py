"""From bytes to typed records, and which deliveries of them stand."""
