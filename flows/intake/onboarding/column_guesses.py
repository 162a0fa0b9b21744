"""What a column's values suggest that it is, where its header tells nothing."""

from collections.abc import Collection
from dataclasses import dataclass

import polars as pl

from transforms.frames.ordering import by_frequency
from transforms.records.kinds.kind import Field
from transforms.records.layouts.signs import holds_numbers
from transforms.records.refusals import shown
from transforms.records.tables.dates import holds_clocks, holds_dates
from transforms.records.tables.table import TextTable

_SAMPLE_ROWS = 20_000
_MOST_KEYWORDS = 20
_MOST_PARTS = 200
_LONGEST_NAME = 32


@dataclass(frozen=True)
class Profile:
    """One column. `values` are its different texts, the commonest first."""

    header: str
    cells: pl.Series
    values: pl.Series
    is_date: bool
    is_number: bool

    @classmethod
    def of(cls, table: TextTable, header: str) -> "Profile":
        cells = table.text(header)
        cells = cells.gather_every(len(cells) // _SAMPLE_ROWS + 1)
        values = by_frequency(cells.drop_nulls())["value"]
        is_date = holds_dates(cells)
        return cls(header, cells, values, is_date, not is_date and holds_numbers(table, header))

    @property
    def summary(self) -> str:
        if self.values.is_empty():
            return "empty"
        commonest = ", ".join(shown(each, 24) for each in self.values.head(3))
        return f"{len(self.values):,} different: {commonest}"

    @property
    def filled(self) -> float:
        return self.cells.count() / max(len(self.cells), 1)

    @property
    def is_name(self) -> bool:
        """Short texts or whole numbers: no dates, times, measures or sentences."""
        if self.is_date or self.values.is_empty() or holds_clocks(self.cells):
            return False
        is_measure = self.is_number and self.values.str.contains(r"[.,]0*[1-9]").any()
        return not is_measure and self._share(self.values.str.len_chars() <= _LONGEST_NAME) > 0.5

    @property
    def repeats(self) -> bool:
        return len(self.values) <= 0.75 * self.cells.count()

    @property
    def is_numbered(self) -> bool:
        """Like P-101 or Truck 7."""
        return not self.is_number and self._share(self.values.str.contains("[0-9]")) > 0.5

    @property
    def is_prose(self) -> bool:
        return self._share(self.values.str.contains(r"\S\s+\S+\s+\S")) > 0.3

    def follows(self, other: "Profile") -> bool:
        """Whether the other column decides this one, as a machine decides its type."""
        pairs = pl.DataFrame({"own": self.cells, "other": other.cells}).drop_nulls()
        return other.repeats and pairs.n_unique() == pairs["other"].n_unique()

    @staticmethod
    def _share(truths: pl.Series) -> float:
        return int(truths.sum()) / len(truths)


class Guesses:
    def __init__(self, table: TextTable) -> None:
        self.profiles = {header: Profile.of(table, header) for header in table.headers}

    def for_field(self, field: Field, taken: Collection[str], asset: str) -> list[str]:
        """The free columns that may be this field, the likeliest first."""
        free = [each for name, each in self.profiles.items() if name not in taken and each.filled]
        names = [each for each in free if each.is_name]
        if machine := self.profiles.get(asset):
            names = [each for each in names if not each.follows(machine)]
        if field.type in ("date", "datetime"):
            found = sorted((each for each in free if each.is_date), key=lambda p: p.filled < 0.9)
        elif field.type in ("number", "integer"):
            found = [each for each in free if each.is_number and not _counts_rows(each)]
            found.sort(key=lambda each: -len(each.values))
        elif field.type == "word":
            found = [
                each for each in names if each.repeats and 1 < len(each.values) <= _MOST_KEYWORDS
            ]
            found.sort(key=lambda each: (each.is_number, len(each.values)))
        elif field.type == "label":
            found = [each for each in names if each.repeats and 1 < len(each.values) <= _MOST_PARTS]
            found = [each for each in found if not each.is_number]
            found.sort(key=lambda each: (each.is_numbered, each.filled < 0.5, len(each.values)))
        else:
            is_log = any(each.is_date for each in self.profiles.values())
            found = [each for each in names if each.filled > 0.8 and not each.is_prose]
            found.sort(
                key=lambda each: (
                    each.repeats != is_log,
                    not each.is_numbered,
                    each.is_number,
                    -len(each.values),
                )
            )
        return [each.header for each in found]

    def described(self, header: str) -> str:
        return f"{shown(header)} ({self.profiles[header].summary})"

    def look_like_a_log(self) -> bool:
        profiles = self.profiles.values()
        return any(each.is_date for each in profiles) and any(
            each.is_name and each.repeats for each in profiles
        )

    def free_texts(self) -> list[str]:
        texts = (each for each in self.profiles.values() if each.filled and not each.is_date)
        return [each.header for each in texts if each.is_prose]

    def description(self, of: str) -> str | None:
        """The column of free text, whose lines show what a code means."""
        others = [header for header in self.free_texts() if header != of]
        return max(others, key=lambda header: len(self.profiles[header].values), default=None)


def _counts_rows(column: Profile) -> bool:
    numbers = column.cells.cast(pl.Int64, strict=False)
    return not numbers.has_nulls() and numbers.diff().drop_nulls().n_unique() == 1
