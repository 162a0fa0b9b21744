"""How a published table is described, and how a frame is made to match its description."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import polars as pl

SqlType = Literal["VARCHAR", "BIGINT", "DOUBLE", "BOOLEAN", "DATE", "TIMESTAMP"]

_POLARS_TYPES: dict[SqlType, pl.DataType] = {
    "VARCHAR": pl.String(),
    "BIGINT": pl.Int64(),
    "DOUBLE": pl.Float64(),
    "BOOLEAN": pl.Boolean(),
    "DATE": pl.Date(),
    "TIMESTAMP": pl.Datetime("us"),
}


@dataclass(frozen=True)
class Column:
    name: str
    type: SqlType
    meaning: str
    unit: str = ""

    @property
    def comment(self) -> str:
        return f"{self.meaning} [{self.unit}]" if self.unit else self.meaning


@dataclass(frozen=True)
class Table:
    """A published table. `grain` ends "One row per …", and `order` sorts it without ties."""

    name: str
    grain: str
    meaning: str
    order: tuple[str, ...]
    columns: tuple[Column, ...]

    @property
    def comment(self) -> str:
        return f"{self.meaning} One row per {self.grain}."

    @cached_property
    def schema(self) -> pl.Schema:
        return pl.Schema({column.name: _POLARS_TYPES[column.type] for column in self.columns})

    def empty(self) -> pl.DataFrame:
        return pl.DataFrame(schema=self.schema)

    def conform(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The frame as it is published: these columns, in order, with null for every unknown."""
        typed = frame.select(pl.col(name).cast(dtype) for name, dtype in self.schema.items())
        numbers = pl.col(pl.Float64)
        known = typed.with_columns(pl.when(numbers.is_finite()).then(numbers))
        return known.sort(self.order, nulls_last=True, maintain_order=True)


COHORT = Column("cohort", "VARCHAR", "A set of parts that are expected to last alike")
MODE = Column("mode", "VARCHAR", "One failure mode, or `all` for failure by any cause")
UNIT = Column("unit", "VARCHAR", "The part's own identifier, where the file gives one")
ASSET = Column("asset", "VARCHAR", "The machine")
POSITION = Column("position", "VARCHAR", "The place on the machine that holds one part at a time")
AGE_UNIT = Column(
    "age_unit",
    "VARCHAR",
    "Unit of this row's ages: h, d, y, km, cycles, mrev or t; null if unknown",
)
NOTE = Column("note", "VARCHAR", "Why a value is missing, or what to keep in mind about this row")
SOURCE = Column("source", "VARCHAR", "The file's path under inbox/")
DELIVERY = Column("delivery", "BIGINT", "Which version of that file: 1 is the first to arrive")
SOURCE_ROW = Column("source_row", "BIGINT", "The row number as seen in the file")
HORIZON = Column("horizon_days", "BIGINT", "How far ahead the forecast looks", "d")
