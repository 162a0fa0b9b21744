"""What resurs.toml can say about a source of records."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from transforms.frames.setting_types import AgeUnit, Section


class Rule(Section):
    """Sets columns on the rows whose own cells match every regular expression of `when`."""

    when: dict[str, str]
    set: dict[str, str | int | float]


class SourceSettings(Section):
    """[sources."glob"]: how the files under that glob are read."""

    columns: dict[str, str | list[str]] = {}
    values: dict[str, dict[str, str]] = {}
    set: dict[str, str | int | float] = {}
    rules: list[Rule] = []
    date_format: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    age_unit: AgeUnit | None = None
    log_starts: date | None = None
    merge_hours: Annotated[float, Field(ge=0, le=87_600, strict=True)] = 24
    delivery: Literal["replace", "increments"] = "replace"
