"""The night as a Prefect flow, and the server and schedule that run it."""
