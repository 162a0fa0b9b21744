"""Copies a release to PostgreSQL, for dashboards that cannot read a file."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import polars as pl
import psycopg

from warehouse.catalogue import TABLES, Table
from warehouse.connections import identifier
from warehouse.errors import PostgresError
from warehouse.releases.writing import comments

_SCHEMA = "resurs"
_ROWS_PER_WRITE = 50_000
_TYPES = {"VARCHAR": "text", "DOUBLE": "double precision"}

# libpq quotes pieces of the address in its messages, and a mistyped one can put the password in
# any piece. So these are only searched, and never shown.
_CONNECTION_FAULTS = {
    "authentication failed": "it refused the user or the password",
    "no password supplied": "it asks for a password",
    "pg_hba.conf": "its pg_hba.conf does not let this machine in",
    "does not exist": "it has no such user or database",
    "timeout": "it does not answer",
    "refused": "it is down, or the port is wrong",
    "host": "its host name is not known",
}


def connect_postgres(url: str) -> psycopg.Connection[Any]:
    try:
        return psycopg.connect(
            url, autocommit=True, connect_timeout=10, client_encoding="utf8", keepalives_idle=30
        )
    except psycopg.OperationalError as error:
        causes = [cause for sign, cause in _CONNECTION_FAULTS.items() if sign in str(error)]
        raise PostgresError(causes[0] if causes else "it cannot be reached") from None
    except (psycopg.Error, ValueError):
        raise PostgresError("the address is not like postgresql://user:secret@host/db") from None


def copy_to_postgres(url: str, tables: Mapping[str, pl.DataFrame]) -> None:
    """Every table, in one transaction.

    Rows are deleted and tables stay, so users' views and grants stay too. TRUNCATE would be
    quicker, but it blocks readers, and shows an empty table to one with an older snapshot.
    """
    with connect_postgres(url) as connection:
        try:
            connection.execute("SET lock_timeout = '60s'; SET standard_conforming_strings = on")
            with connection.transaction():
                _replace_all(connection, tables)
        except psycopg.Error as error:
            raise PostgresError(error.diag.message_primary or "the connection was lost") from None
        with suppress(psycopg.Error):  # autovacuum does the same, later
            connection.execute(f"VACUUM (ANALYZE, TRUNCATE false) {', '.join(map(_name, tables))}")


def _replace_all(connection: psycopg.Connection[Any], tables: Mapping[str, pl.DataFrame]) -> None:
    connection.execute("SELECT pg_advisory_xact_lock(hashtext(%s))", [_SCHEMA])
    # IF NOT EXISTS would need the right to create schemas, even where it has nothing to do.
    if not connection.execute("SELECT FROM pg_namespace WHERE nspname = %s", [_SCHEMA]).rowcount:
        connection.execute(f"CREATE SCHEMA {_SCHEMA}")
    for name, frame in tables.items():
        _define(connection, TABLES[name])
        connection.execute(f"DELETE FROM {_name(name)}")
        columns = ", ".join(map(identifier, frame.columns))
        with connection.cursor().copy(f"COPY {_name(name)} ({columns}) FROM STDIN CSV") as copy:
            for rows in frame.iter_slices(_ROWS_PER_WRITE):
                # PostgreSQL's text cannot hold a zero byte.
                copy.write(rows.write_csv(include_header=False).replace("\0", "\ufffd"))


def _define(connection: psycopg.Connection[Any], table: Table) -> None:
    """Adds what is missing. Only a new column, after an upgrade, makes readers wait."""
    name = _name(table.name)
    connection.execute(f"CREATE TABLE IF NOT EXISTS {name} ()")
    found = connection.execute(
        "SELECT attname FROM pg_attribute WHERE attrelid = %s::regclass", [name]
    )
    present = {column for (column,) in found}
    for column in table.columns:
        if column.name not in present:
            sql_type = _TYPES.get(column.type, column.type)
            connection.execute(f"ALTER TABLE {name} ADD {identifier(column.name)} {sql_type}")
    connection.execute(";".join(comments(table, name)))


def _name(table: str) -> str:
    return f"{_SCHEMA}.{identifier(table)}"
