"""What resurs.toml can tell the transforms: about cohorts, sources and oil lines."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from transforms.frames.setting_types import Count, Days, Positive, Section, Share
from transforms.records.source_settings import SourceSettings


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
