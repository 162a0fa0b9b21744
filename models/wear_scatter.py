"""The two scatters of wear, and what they leave unknown about a part's future.

    reading = start + rate · age + σ_step · W(age) + error

W is a random walk, and errors are independent with standard deviation σ_error. The steps d between
readings Δ apart then have a tridiagonal covariance σ²·C, with 2(1 − s) + s·Δ/Δ̄ on its diagonal and
−(1 − s) beside it. Δ̄ is the cohort's mean spacing, and the share s runs from 0 (errors alone) to 1
(steps alone). One banded solve serves all series.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpttrf, dpttrs

from models.arrays import Array, Mask
from models.wear_series import (
    Series,
    is_wild,
    place_in_group,
    pooled_variance,
    ratio,
    shared_total,
)

# Where readings cannot tell the two apart, steps are the safe belief: they widen the bounds.
_SHARES = np.array([0.0, 0.03, 0.15, 0.4, 0.7, 0.999])
_PRIOR = np.array([1.0, 0.2, 0.1, 0.1, 0.1, 6.0])
_LEAN = 0.4  # Standard deviations of the share.
_ENOUGH_SERIES = 300
_OWN_WEIGHT = 6.0


@dataclass(frozen=True)
class Outlook:
    """The true wear a time h after the last reading.

    Its mean is level + rate · h, and its variance v0 + v1 · h + v2 · h², known with `freedom`
    degrees of freedom.
    """

    level: Array
    rate: Array
    v0: Array
    v1: Array
    v2: Array
    freedom: Array


@dataclass(frozen=True)
class Scatter:
    """`outlook` for a variance σ² of 1, the estimate of σ², and signs that the line does not fit.

    `error` and `walk` are σ_error² and σ_step² over σ².
    `bend` is the change of the rate from the first reading to the last, and `bend_t` its Student's
    statistic. `root_t` is that of a term in √age, which finds wear that slows early on.
    A `wild` series scatters far more than its cohort.
    """

    outlook: Outlook
    variance: Array
    error: Array
    walk: Array
    wild: Mask
    bend: Array
    bend_t: Array
    root_t: Array
    bend_freedom: Array


class _Steps:
    """Generalised least squares on the steps, for given shares s."""

    def __init__(self, series: Series, share: Array) -> None:
        self.series = series
        cohort = series.cohort
        spacing = ratio(shared_total(series.span, cohort), shared_total(series.n_ages - 1, cohort))
        self.error = 1 - share
        self.walk = ratio(share, spacing, 0.0)
        beside = series.each(-self.error)
        diagonal = series.each(self.walk) * series.wait - 2 * beside
        # A first reading has no step: it holds a place, and cuts its series from the one before.
        diagonal[series.first] = 1
        beside[series.first] = beside[series.last] = 0
        # LAPACK's wrapper wants one element beside the diagonal even for a single reading.
        self.pivots, self._factors, _ = dpttrf(diagonal, beside[: max(beside.size - 1, 1)], 1, 1)
        self.weights = self.solve(series.wait)
        self.information = series.total(self.weights * series.wait)
        self.rate = ratio(series.total(self.weights * series.step), self.information, 0.0)
        residuals = series.step - series.each(self.rate) * series.wait
        self.pulls = self.solve(residuals)
        self.freedom = np.where(series.n_ages > 1, series.counts - 2.0, 0)
        self.squares = np.maximum(series.total(self.pulls * residuals), 0) * (self.freedom > 0)

    def solve(self, right: Array) -> Array:
        solution: Array = dpttrs(self.pivots, self._factors, right)[0]
        return solution


def step_share(series: Series) -> Array:
    """For each series, the mean of s under its cohort's restricted likelihood, leant to steps."""
    sampled = series.counts > 2
    sampled[sampled] = place_in_group(series.cohort[sampled]) < _ENOUGH_SERIES
    n_cohorts = int(series.cohort.max()) + 1
    evidence = np.zeros((_SHARES.size, n_cohorts))
    if sampled.any():
        sample, tame = series.only(sampled), None
        for row, share in enumerate(_SHARES):
            steps = _Steps(sample, np.full(sample.counts.size, share))
            if tame is None:
                tame = ~is_wild(steps.squares, steps.freedom, sample.cohort) & (steps.freedom > 0)
            evidence[row, sample.cohort] = _log_likelihood(steps, tame)
    weights = _PRIOR[:, None] * np.exp(evidence - evidence.max(axis=0))
    weights /= weights.sum(axis=0)
    mean = _SHARES @ weights
    sd = np.sqrt(((_SHARES[:, None] - mean) ** 2 * weights).sum(axis=0))
    leaning: Array = np.minimum(mean + _LEAN * sd, _SHARES[-1])
    return leaning[series.cohort]


def _log_likelihood(steps: _Steps, tame: Mask) -> Array:
    """Of each series' cohort, with σ² at its best."""
    series = steps.series

    def total(amount: Array) -> Array:
        return shared_total(np.where(tame, amount, 0), series.cohort)

    freedom, n_series = total(steps.freedom), shared_total(tame, series.cohort)
    variance = ratio(total(steps.squares), freedom, 0.0)
    volume = series.total(np.log(steps.pivots)) + np.log(np.maximum(steps.information, 1e-300))
    of_steps = -0.5 * (freedom * np.log(np.maximum(variance, 1e-300)) + total(volume))

    # Three evenly spaced readings cannot tell the scatters apart, but the first readings help: they
    # vary at least as much as their errors do. Starts are often typed in, not read, so this
    # evidence is capped.
    def spread(amount: Array) -> Array:
        centred = amount - ratio(total(amount), n_series, 0.0)
        return ratio(total(centred**2), n_series - 1, 0.0)

    start = series.value[series.first]
    error = -steps.error * steps.pulls[series.first + 1]
    left = spread(start - error)
    least = np.maximum(np.maximum(steps.error * variance - spread(error), left), 1e-300)
    as_read = np.maximum(spread(start), 1e-300)
    gain = -0.5 * (n_series - 1) * (np.log(least) - np.log(as_read) + left / least - 1)
    likelihood: Array = np.where(variance > 0, of_steps + np.clip(gain, -2, 4), 0)
    return likelihood


def estimate(series: Series) -> Scatter:
    """Both scatters of each cohort, and each series' best line under them."""
    share = step_share(series)
    steps = _Steps(series, share)
    last, error = series.last, steps.error
    wild = is_wild(steps.squares, steps.freedom, series.cohort)
    pooled, freedom = pooled_variance(steps.squares, steps.freedom, series.cohort, wild)
    # A part that scatters more than its cohort is given some credit for it.
    own = (_OWN_WEIGHT * pooled + steps.squares) / (_OWN_WEIGHT + steps.freedom)
    lag = error * steps.weights[last]
    v2 = ratio(np.ones_like(lag), steps.information)
    outlook = Outlook(
        level=series.value[last] - error * steps.pulls[last],
        rate=steps.rate,
        v0=error - error**2 / steps.pivots[last] + lag**2 * v2,
        v1=steps.walk + 2 * lag * v2,
        v2=v2,
        freedom=freedom,
    )

    since_first = series.age - series.each(series.age[series.first])
    change, bend_t, bend_freedom = _curve(
        steps, series.wait * (since_first - series.wait / 2), wild
    )
    root = np.sqrt(since_first)
    _, root_t, _ = _curve(steps, np.maximum(np.diff(root, prepend=0), 0), wild)
    variance = np.maximum(pooled, own)
    return Scatter(
        outlook,
        variance,
        error,
        steps.walk,
        wild,
        change * series.span,
        bend_t,
        root_t,
        bend_freedom,
    )


def _curve(steps: _Steps, curve: Array, wild: Mask) -> tuple[Array, Array, Array]:
    """Adds a curve, given by its steps, to the line: its coefficient, Student's t and freedom."""
    series = steps.series
    along_line = series.total(steps.weights * curve)
    information = series.total(steps.solve(curve) * curve)
    information -= ratio(along_line**2, steps.information, 0.0)
    information[series.n_ages < 3] = 0
    score = series.total(steps.pulls * curve)
    coefficient = ratio(score, information, 0.0)
    freedom = np.maximum(steps.freedom - (information > 0), 0)
    squares = np.maximum(steps.squares - coefficient * score, 1e-12 * steps.squares) * (freedom > 0)
    variance, pooled = pooled_variance(squares, freedom, series.cohort, wild)
    statistic = ratio(coefficient * np.sqrt(np.maximum(information, 0)), np.sqrt(variance), 0.0)
    return coefficient, statistic, pooled
