"""A plant folder that tests drive as a user would: drop files, run commands, query the release."""

import os
import sys
import time
from pathlib import Path

import duckdb
import polars as pl
from typer.testing import CliRunner

COMMAND = (sys.executable, "-P", "-m", "flows")


def resurs(*arguments):
    """Run the command line in this process. The result has exit_code, stdout and stderr."""
    from flows.cli import app

    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


class Plant:
    def __init__(self, root):
        self.root = root
        (root / "inbox").mkdir(parents=True, exist_ok=True)

    def drop(self, source, content):
        """Deliver text, bytes, a frame or a copy of a file as inbox/<source>."""
        if isinstance(content, Path):
            content = content.read_bytes()
        if isinstance(content, pl.DataFrame):
            content = content.write_csv()
        path = self.root / "inbox" / source
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        # A run watches a fresh file for a moment, in case it is still being written.
        os.utime(path, (time.time() - 3600,) * 2)
        return self

    def configure(self, toml):
        (self.root / "resurs.toml").write_text(toml, encoding="utf-8")
        return self

    def run(self, as_of=None, exit_code=0):
        """Run the night, and return the release that stands afterwards."""
        result = resurs("run", self.root, *(["--as-of", as_of] if as_of else []))
        assert result.exit_code == exit_code, result.stdout + result.stderr
        return Release(self.root / "published" / (f"as-of/{as_of}" if as_of else "current"))


class Release:
    """`release.life_fits` is that table as a frame; `release.row(table, **key)` one row of it."""

    def __init__(self, folder):
        self.folder = folder.resolve()

    def __getattr__(self, table):
        path = self.folder / "parquet" / f"{table}.parquet"
        if not path.exists():
            raise AttributeError(table)
        return pl.read_parquet(path.read_bytes())

    def row(self, table, **key):
        frame = getattr(self, table)
        (row,) = (frame.filter(**key) if key else frame).to_dicts()
        return row

    def sql(self, query):
        with duckdb.connect(self.folder / "resurs.duckdb", read_only=True) as connection:
            return connection.sql(query).fetchall()
