"""Copies a release to PostgreSQL, for dashboards that cannot read a file."""

from collections.abc import Mapping
from contextlib import suppress

import polars as pl
import psycopg

from warehouse.catalogue import TABLES
from warehouse.connections import identifier
from warehouse.errors import PostgresError
from warehouse.outputs.postgres_session import Session, open_session
from warehouse.outputs.postgres_tables import SCHEMA, create, describe, name_of, upgrade

_ROWS_PER_WRITE = 50_000


def copy_to_postgres(url: str, tables: Mapping[str, pl.DataFrame]) -> list[str]:
    """Every table, in one transaction. Returns warnings on what the copy lacks.

    Rows are deleted and tables stay, so users' views and grants stay too. TRUNCATE would be
    quicker, but it blocks readers, and shows an empty table to one with an older snapshot.
    """
    with open_session(url, max(map(len, tables.values()), default=0)) as session:
        try:
            session.prepare()
            session.execute("SELECT pg_advisory_lock(hashtext(%s))", [SCHEMA])
            warnings = upgrade(session, [TABLES[name] for name in tables])
            with session.connection.transaction():
                escaped = [name for name, frame in tables.items() if _replace(session, name, frame)]
        except psycopg.Error as error:
            raise PostgresError(_explain(session, error)) from None
        with suppress(psycopg.Error):  # autovacuum does the same, later
            for name in tables:
                session.execute(f"VACUUM (ANALYZE, TRUNCATE false, SKIP_LOCKED) {name_of(name)}")
    if escaped:
        warnings.append(
            f"The database is in {session.encoding}, which lacks some letters of {escaped[0]}. They"
            " stand there as codes such as \\u4e2d. A database in UTF8 would show them."
        )
    return warnings


def _replace(session: Session, name: str, frame: pl.DataFrame) -> bool:
    """Whether some of the users' letters had to be written as codes."""
    table = TABLES[name]
    if present := describe(session, table).types:
        session.execute(f"DELETE FROM {name_of(name)}")
        frame = frame.select(column for column in frame.columns if column in present)
    create(session, table)
    columns, escaped = ", ".join(map(identifier, frame.columns)), False
    statement = f"COPY {name_of(name)} ({columns}) FROM STDIN CSV"
    with session.connection.cursor().copy(statement) as copy:
        for rows in frame.iter_slices(_ROWS_PER_WRITE):
            text, has_codes = session.storable(rows.write_csv(include_header=False))
            copy.write(text)
            session.progress()
            escaped |= has_codes
    return escaped


def _explain(session: Session, error: psycopg.Error) -> str:
    if session.stalled:
        return "it stopped answering"
    cause = error.diag.message_primary or "the connection was lost"
    if isinstance(error, psycopg.errors.InsufficientPrivilege):
        return (
            f"{cause}. The account must own the schema {SCHEMA} and each table in it: have their"
            " owner run ALTER TABLE … OWNER TO for it"
        )
    if isinstance(error, psycopg.errors.LockNotAvailable):
        return "another session holds a lock on its tables"
    return cause
