"""Simulated logs that break the Weibull law's assumptions in the ways that real ones do."""

from dataclasses import dataclass
from datetime import date
from math import gamma

import numpy as np
import polars as pl

FIRST_DAY = date(2020, 1, 1)

_RUN_IN_DAYS = 700
_DRIFT_DAYS = 180  # How long a good or a bad time lasts.
_SPELL_DAYS = 8


@dataclass(frozen=True)
class SimulatedLog:
    """Machines with one Weibull part each, at work long before the log begins.

    `unequal` and `drift` are the standard deviations of the log of the hazard, between machines and
    in time. Each failure brings on `spells` more, on average, within the next days.
    """

    machines: int = 60
    shape: float = 1.0
    mean_life: float = 150.0
    days: int = 1095
    unequal: float = 0.0
    drift: float = 0.0
    spells: float = 0.0
    event: str = "failed"

    def events(self, seed: int) -> pl.DataFrame:
        rng = np.random.default_rng(seed)
        scale = self.mean_life / gamma(1 + 1 / self.shape)
        own = np.exp(self.unequal * rng.standard_normal(self.machines))
        age, shaken = self.mean_life * rng.random(self.machines), np.zeros(self.machines)
        times, kept, failed = rng.standard_normal(), np.exp(-1 / _DRIFT_DAYS), []
        for _ in range(_RUN_IN_DAYS + self.days):
            times = kept * times + np.sqrt(1 - kept**2) * rng.standard_normal()
            by_age = ((age + 1) / scale) ** self.shape - (age / scale) ** self.shape
            hazard = by_age * own * np.exp(self.drift * times) + shaken / _SPELL_DAYS
            fails = rng.exponential(size=self.machines) < hazard
            age = np.where(fails, 0, age + 1)
            shaken += self.spells * fails - shaken / _SPELL_DAYS
            failed.append(fails)
        day, machine = np.nonzero(failed[_RUN_IN_DAYS:])
        minute = 1440 * day + rng.integers(1440, size=len(day))
        return pl.DataFrame({"machine": machine, "minute": minute}).select(
            asset=pl.format("machine {}", "machine"),
            at=pl.lit(FIRST_DAY).cast(pl.Datetime) + pl.duration(minutes="minute"),
            event=pl.lit(self.event),
        )
