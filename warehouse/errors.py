"""Faults of the stored data, told in words that a user can act on."""


class WarehouseError(Exception):
    """The warehouse or a release cannot be used. The message gives the cause and the cure."""


class WarehouseBusy(WarehouseError):
    """Another program has the warehouse open. This may pass."""


class QueryError(Exception):
    """A user's SQL cannot be run."""


class PostgresError(Exception):
    """PostgreSQL did not take the release. The message holds no part of its address."""
