"""Replacement at a fixed age: whether parts wear out, and the age at which a change costs least."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from models import weibull
from models.arrays import Array, Indices
from models.competing_modes import Curves
from models.roots import falling_root

_LOG_MEANS = (-30.0, 6.0)  # The best age is sought between these multiples of the mean life.


@dataclass(frozen=True)
class Replacement:
    """Costs are for one position and one unit of age. `age` is infinite where no change pays."""

    age: Array
    cost_rate: Array
    run_to_failure_cost_rate: Array

    @property
    def saving_share(self) -> Array:
        return 1 - self.cost_rate / self.run_to_failure_cost_rate


@np.errstate(all="ignore")
def best_replacement(curves: Curves, planned_cost: Array, failure_cost: Array) -> Replacement:
    """The age t that minimises (planned_cost · R(t) + failure_cost · F(t)) / ∫₀ᵗR.

    There hazard(t) · ∫₀ᵗR − F(t) = planned_cost / (failure_cost − planned_cost). The left side
    starts at 0 and moves as the hazard does, and a sum of Weibull hazards turns at most once, from
    falling to rising. So there is one such age, or none.
    """
    mean = curves.mean_remaining(np.zeros(len(curves)))
    target = planned_cost / (failure_cost - planned_cost)

    def worked(age: Array, which: Indices) -> tuple[Array, Array]:
        """F and ∫₀ᵗR."""
        part = curves.take(which)
        failed = -np.expm1(-part.cumulative_hazard(age))
        return failed, mean[which] - (1 - failed) * part.mean_remaining(age)

    def gain_of_waiting(log_means: Array, which: Indices) -> tuple[Array, Array]:
        part, age = curves.take(which), mean[which] * np.exp(log_means)
        failed, served = worked(age, which)
        hazards = weibull.hazard(part.shape, part.scale, part.modes.each(age))
        gain = target[which] + failed - part.modes.sum(hazards) * served
        slope = -part.modes.sum((part.shape - 1) * hazards) * served
        return np.nan_to_num(gain, nan=-np.inf), slope

    may_pay = (failure_cost > planned_cost) & (curves.modes.max(curves.shape) > 1) & (mean < np.inf)
    log_means = falling_root(gain_of_waiting, np.where(may_pay, -0.5, np.nan), _LOG_MEANS, 1e-8)
    pays, unplanned = np.isfinite(log_means), failure_cost / mean
    age = mean * np.exp(log_means)
    failed, served = worked(age, np.arange(len(curves)))
    rate = (planned_cost * (1 - failed) + failure_cost * failed) / served
    never = np.where(np.isnan(unplanned + planned_cost), np.nan, np.inf)
    return Replacement(np.where(pays, age, never), np.fmin(rate, unplanned), unplanned)


@np.errstate(all="ignore")
def wear_out_p(shape: Array, shape_lo: Array, confidence: Array) -> Array:
    """The p-value for a shape above 1, from the shape's lower bound at `confidence`.

    The bound's normal score is carried on to a shape of 1 along a straight line in ln shape. So p
    is under 1 − confidence just where the bound is above 1, and small samples keep its correction.
    """
    score = special.ndtri(confidence) * np.log(shape) / np.log(shape / shape_lo)
    return np.asarray(special.ndtr(-score))
