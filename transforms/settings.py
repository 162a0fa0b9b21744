"""What resurs.toml can tell the transforms: about cohorts, sources and oil lines."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Positive = Annotated[float, Field(gt=0, strict=True)]
Share = Annotated[float, Field(gt=0, lt=1, strict=True)]
Days = Annotated[int, Field(gt=0, le=36_500, strict=True)]
Count = Annotated[int, Field(ge=0, le=10**9, strict=True)]
AgeUnit = Literal["h", "d", "y", "km", "cycles", "mrev", "t"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class CohortSettings(Section):
    """[defaults], and each [cohorts."name"] on top of it."""

    required_reliability: Share = 0.88
    confidence: Annotated[float, Field(gt=0.5, lt=1, strict=True)] = 0.95
    horizon_days: Days = 30
    service_level: Share = 0.95
    method: Literal["mle", "moments"] = "mle"
    assumed_shape: Positive | None = None
    hours_per_day: Annotated[float, Field(gt=0, le=24, strict=True)] | None = None
    planned_cost: Positive | None = None
    failure_cost: Positive | None = None
    lead_time_days: Days | None = None
    stock: Count | None = None
    population: Count | None = None
    wear_model: Literal["linear", "power"] = "linear"
    installed_since: date | None = None
    exclude: dict[str, str] = {}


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


class LineSettings(Section):
    """[lines."name"]: bearings that share one oil."""

    supply_c: Annotated[float, Field(gt=-273.15, strict=True)] | None = None


class AnalysisSettings(Section):
    defaults: CohortSettings = CohortSettings()
    cohorts: dict[str, CohortSettings] = {}
    sources: dict[str, SourceSettings] = {}
    lines: dict[str, LineSettings] = {}

    def cohort_overrides(self) -> dict[str, CohortSettings]:
        """Each named cohort's settings in full: its own, and the defaults for the rest."""
        return {
            name: self.defaults.model_copy(update=own.model_dump(exclude_unset=True))
            for name, own in self.cohorts.items()
        }
