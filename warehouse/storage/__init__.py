"""The private warehouse: deliveries, history and migrations."""
