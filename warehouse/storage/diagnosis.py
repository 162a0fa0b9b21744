"""Why DuckDB cannot use the warehouse. It is called damaged only on proof.

The advice for a damaged warehouse may cost a plant its history, and the words of an error are no
proof: Windows translates them.
"""

import shutil
import tempfile
from pathlib import Path

import duckdb

from warehouse.connections import connect, identifier
from warehouse.errors import WarehouseBusy, WarehouseError
from warehouse.file_locks import is_locked


def diagnose(path: Path, error: duckdb.Error) -> WarehouseError | None:
    """None if nothing is wrong with the file now. No connection of the caller's may be open."""
    if isinstance(error, duckdb.ConnectionException) or is_locked(path):
        return WarehouseBusy(
            f"Another program has {path} open. Close it there: the warehouse is private, and "
            "published/current/resurs.duckdb is the file for readers."
        )
    try:
        for each in _files(path):
            each.open("r+b").close()
    except PermissionError as denied:
        return WarehouseError(
            f"This account may not write to {denied.filename}. Give it write access, and take off "
            "the file's read-only mark if it has one."
        )
    except OSError:
        return None
    fault = _fault_of_a_copy(path)
    return damaged(path, fault) if fault else None


def unusable(path: Path, error: duckdb.Error) -> WarehouseError:
    """What to tell the user when the warehouse would not open."""
    return diagnose(path, error) or WarehouseBusy(
        f"{path} could not be opened just now, but no damage was found in it. Leave it in place, "
        f"and run again. DuckDB says: {_first_line(error)}"
    )


def damaged(path: Path, cause: str) -> WarehouseError:
    return WarehouseError(
        f"{path} is damaged, or is not a warehouse that this resurs can read. It was left "
        "untouched. Restore it from a backup, or move it away to start again from the files now "
        f"in the inbox. The fault: {cause}"
    )


def _fault_of_a_copy(path: Path) -> str | None:
    """Nobody else holds a private copy, so a fault in reading it lies in its bytes."""
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            for each in _files(path):
                shutil.copyfile(each, Path(folder, each.name))
            with connect(Path(folder, path.name), read_only=True) as copy:
                copy.execute("SELECT max(version) FROM format").fetchall()
                for (table,) in copy.execute("SELECT table_name FROM duckdb_tables()").fetchall():
                    copy.execute(
                        f"SELECT max(hash(COLUMNS(*))) FROM {identifier(table)}"
                    ).fetchall()
    except (OSError, duckdb.OutOfMemoryException):
        return None
    except duckdb.Error as error:
        return _first_line(error).replace(str(Path(folder, path.name)), path.name)
    return None


def _files(path: Path) -> list[Path]:
    log = Path(f"{path}.wal")
    return [path, log] if log.exists() else [path]


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0]
