"""The warehouse's format: its version, and the way from each version to the next."""

import shutil
from pathlib import Path

import duckdb

from warehouse.connections import connect, literal
from warehouse.disk import flush
from warehouse.errors import WarehouseError
from warehouse.storage.diagnosis import damaged, unusable

# Entry n takes a warehouse from version n to n + 1. A released entry is never edited.
MIGRATIONS: tuple[str, ...] = (
    """
    CREATE TABLE format (version INTEGER NOT NULL);
    INSERT INTO format VALUES (0);
    CREATE TABLE blobs (key VARCHAR NOT NULL, part INTEGER NOT NULL, bytes BLOB NOT NULL);
    CREATE TABLE deliveries (
        source VARCHAR NOT NULL, number INTEGER NOT NULL, sha256 VARCHAR NOT NULL,
        delivered_at TIMESTAMP NOT NULL, accepted BOOLEAN NOT NULL, admitted_with VARCHAR,
        forgotten BOOLEAN NOT NULL, left_inbox BOOLEAN NOT NULL
    );
    CREATE TABLE runs (
        run_id VARCHAR NOT NULL, started_at TIMESTAMP, finished_at TIMESTAMP, as_of DATE,
        status VARCHAR, version VARCHAR, note VARCHAR
    );
    CREATE TABLE indicator_history (
        run_id VARCHAR NOT NULL, cohort VARCHAR, mode VARCHAR, as_of DATE, n_failures BIGINT,
        b10 DOUBLE, critical_life DOUBLE, age_unit VARCHAR
    );
    """,
)


def prepare(path: Path) -> None:
    """Make the warehouse, or bring it to this version. One that cannot be used is not touched."""
    version = _version(path) if path.exists() else 0
    if version > len(MIGRATIONS):
        raise WarehouseError(
            f"{path} has format version {version}, and this resurs knows versions up to "
            f"{len(MIGRATIONS)}. It was left untouched. Upgrade resurs to run this plant."
        )
    if version < len(MIGRATIONS):
        _migrate(path, version)


def _version(path: Path) -> int:
    try:
        with connect(path, read_only=True) as connection:
            row = connection.execute("SELECT max(version) FROM format").fetchone()
    except duckdb.Error as error:
        raise unusable(path, error) from error
    if not row or not row[0]:
        raise damaged(path, "it records no format version")
    return int(row[0])


def _migrate(path: Path, version: int) -> None:
    """Works on a copy, so that a failure halfway leaves the warehouse as it was."""
    draft = path.with_name(f".{path.name}.draft")
    for leftover in (draft, Path(f"{draft}.wal")):
        leftover.unlink(missing_ok=True)
    if version:
        connect(path).close()  # folds a killed run's write-ahead log into the file
        backup = path.with_name(f"{path.stem}.v{version}.backup{path.suffix}")
        shutil.copy2(path, backup)
        flush(backup)
        shutil.copy2(path, draft)
    with connect(None) as connection:
        # Small blocks: a night adds a few rows, and should not cost a quarter of a megabyte.
        options = "" if version else "(BLOCK_SIZE 16384)"
        connection.execute(f"ATTACH {literal(str(draft.absolute()))} AS draft {options}; USE draft")
        for statements in MIGRATIONS[version:]:
            connection.execute(statements)
        connection.execute("UPDATE format SET version = ?", [len(MIGRATIONS)])
        connection.execute("CHECKPOINT")
    # A log left by a warehouse that was moved away must not be replayed into the new one.
    Path(f"{path}.wal").unlink(missing_ok=True)
    draft.replace(path)
