"""What reading one file gives: records, or a refusal."""

from dataclasses import dataclass

import polars as pl

REJECTED = pl.Schema(
    {
        "source_row": pl.Int64(),
        "column_name": pl.String(),
        "raw": pl.String(),
        "reason": pl.String(),
    }
)


class Refusal(Exception):
    """A whole file cannot be read without guessing. The message gives file, cause and cure."""


@dataclass(frozen=True)
class Reading:
    """One file, read. Each of its rows is kept, ignored, or has one row in `rejected`.

    `headers` are the file's own, and `decisions` say in short sentences how it was understood.
    `remnants` tell which of the kind's `wholes` the rejected rows belong to.
    """

    records: pl.DataFrame
    rejected: pl.DataFrame
    rows_read: int
    rows_ignored: int
    headers: tuple[str, ...]
    decisions: tuple[str, ...]
    remnants: pl.DataFrame | None = None

    @property
    def rows_kept(self) -> int:
        return self.rows_read - self.rows_ignored - self.rejected.height
