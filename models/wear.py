"""When each measured part reaches its limit.

The path is the least-squares line through the readings after running-in. Its bound comes from
`models.wear_scatter`. Series rise toward their limits: negate a falling one, and give logarithms
of age and value for the power law.

    >>> age, value = np.array([0.0, 100, 200, 300]), np.array([0.0, 1.1, 1.9, 3.0])
    >>> one_part = Series(age, value, counts=np.array([4]), cohort=np.array([0]))
    >>> forecast(one_part, limit=np.array([10.0])).life.round()
    array([1017.])
"""

from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.special import stdtr

from models import wear_scatter
from models.arrays import Array, Indices, Mask
from models.wear_life import first_passage
from models.wear_phases import running_in, student
from models.wear_scatter import Outlook, Scatter
from models.wear_series import Series, gauge_step, ratio, shared_total

_CLEAR_RATE = 0.95
_CLEAR_OWN_RATE = 0.99
_CLEAR_BEND = 0.9965  # Three one-sided tests share a level of 1 %.


@dataclass(frozen=True)
class Forecast:
    """For each series, the path start + rate · age and the ages at which it meets the limit.

    `own_rate` is the series' own slope. With under three readings, `rate` is instead the mean of
    `n_lenders` other series, unless two readings are clearly faster than those. `life` is NaN
    unless the rate is `clear`ly toward the limit, or the last reading is `past` it. `bend` is +1
    where wear clearly speeds up, and −1 where it slows. A `wild` series scatters far more than
    its cohort, or by a tenth of its allowance.
    """

    n_running_in: Indices
    start: Array
    rate: Array
    own_rate: Array
    n_lenders: Array
    clear: Mask
    past: Mask
    bend: Array
    wild: Mask
    life: Array
    life_lo: Array
    outlook: Outlook


@dataclass(frozen=True)
class Line:
    start: Array
    rate: Array
    rate_error: Array
    residual_sd: Array


def least_squares(series: Series) -> Line:
    """Each series' line; NaN where its ages are too few."""
    mean_age = series.total(series.age) / series.counts
    centred = series.age - series.each(mean_age)
    first_value = series.value[series.first]
    moved = series.value - series.each(first_value)
    mean_move = series.total(moved) / series.counts
    spread = series.total(centred * centred) * (series.span > 0)
    rate = ratio(series.total(centred * moved), spread)
    squares = series.total(moved * moved) - series.counts * mean_move**2 - rate**2 * spread
    sd = np.sqrt(ratio(np.maximum(squares, 0), series.counts - 2))
    return Line(first_value + mean_move - rate * mean_age, rate, ratio(sd, np.sqrt(spread)), sd)


def forecast(
    series: Series,
    limit: Array,
    confidence: Array | float = 0.95,
    kin: Indices | None = None,
    may_run_in: Mask | bool = True,
) -> Forecast:
    """Forecast every series. `kin` numbers the series, within cohorts, that best lend a rate."""
    n_running_in = running_in(series) * may_run_in
    steady = series.without_first(n_running_in)
    last_age, last_value = steady.age[steady.last], steady.value[steady.last]
    line = least_squares(steady)
    start, own_rate = line.start, line.rate
    scatter = wear_scatter.estimate(steady)
    unit = scatter.outlook
    doubt = student(unit.freedom, _CLEAR_RATE) * np.sqrt(scatter.variance * unit.v2)
    # Without wear there would be no steps, so a trend beyond the part's own errors will do too.
    own_doubt = student(steady.n_ages - 2, _CLEAR_OWN_RATE) * line.rate_error
    clear = (own_rate > 0) & (unit.rate > 0) & ((unit.rate > doubt) | (own_rate > own_doubt))
    bend, wild = _misfit(steady, limit, line, scatter, n_running_in)
    # Readings that agree exactly still hide their rounding.
    variance = np.maximum(scatter.variance, gauge_step(steady) ** 2 / 12)
    # Where the line does not fit, the bound starts from the last reading at the latest rate.
    outlook = Outlook(
        np.where((bend > 0) | wild, np.maximum(unit.level, last_value), unit.level),
        unit.rate + np.where(bend > 0, scatter.bend / 2, 0),
        variance * unit.v0,
        variance * unit.v1,
        variance * unit.v2,
        unit.freedom,
    )

    rate, n_lenders, few = own_rate, np.zeros_like(own_rate), steady.n_ages < 3
    if few.any():
        loan = _borrow(steady, own_rate, scatter, outlook, variance, kin)
        rate, n_lenders = np.where(few, loan.rate, rate), loan.n_lenders * few
        start = np.where(few, last_value - rate * last_age, start)
        clear = np.where(few, loan.clear, clear)
        outlook = _choose(few, loan.outlook, outlook)

    past = last_value >= limit
    life = np.where(clear, ratio(limit - start, rate), np.nan)
    # The bound never starts from less wear than the published path implies.
    on_path = limit - outlook.rate * np.maximum(life - last_age, 0)
    guarded = replace(outlook, level=np.fmax(outlook.level, on_path))
    life_lo = last_age + _time_to_limit(guarded, limit, confidence)
    life, life_lo = _within_readings(series, limit, past, life, life_lo)
    return Forecast(
        n_running_in,
        start,
        rate,
        own_rate,
        n_lenders,
        clear,
        past,
        bend,
        wild,
        life,
        life_lo,
        outlook,
    )


def chance_past_limit(outlook: Outlook, limit: Array, ahead: Array) -> Array:
    """The probability that the wear is past the limit a time `ahead` of the last reading."""
    with np.errstate(all="ignore"):
        sd = np.sqrt(outlook.v0 + ahead * (outlook.v1 + ahead * outlook.v2))
        beyond = outlook.level + outlook.rate * ahead - limit
        chance: Array = stdtr(outlook.freedom, np.where(beyond == 0, 0, beyond / sd))
    return chance


def _misfit(
    series: Series, limit: Array, line: Line, scatter: Scatter, n_running_in: Indices
) -> tuple[Array, Mask]:
    """`bend` and `wild`. A lone part's misfit passes for its scatter, so plain sizes count too."""
    far = student(scatter.bend_freedom, _CLEAR_BEND)
    # Where running-in took all the readings that it may, less will show that it never ended.
    unsettled = (n_running_in > 2) & (n_running_in + 2 >= series.counts)
    slowing = np.where(unsettled, student(scatter.bend_freedom, _CLEAR_RATE), far)
    curved = (
        (scatter.bend_t > far)
        | (scatter.bend_t < -slowing)
        | ((scatter.root_t > far) & (scatter.bend < 0))
    )
    matters = np.abs(scatter.bend) > 0.2 * np.abs(line.rate)
    bend = np.where(curved & matters, np.sign(scatter.bend), 0)

    allowance = np.abs(limit - series.value[series.first])
    on_line = line.start + line.rate * series.age[series.last]
    lead = series.value[series.last] - on_line
    breaks_away = (lead > np.maximum(0.1 * allowance, 0.25 * (limit - on_line))) & (
        scatter.bend > 0
    )
    unlike = scatter.wild & (np.sqrt(scatter.variance) > 0.005 * allowance)
    return np.where(breaks_away, 1.0, bend), unlike | (line.residual_sd > 0.1 * allowance)


def _time_to_limit(outlook: Outlook, limit: Array, confidence: Array | float) -> Array:
    """Lower bound of the time from the last reading to the limit; below 0 if it may be behind."""
    z, gap = student(outlook.freedom, confidence), limit - outlook.level
    ahead = first_passage(gap, outlook.rate, outlook.v0, outlook.v1, outlook.v2, z)
    behind = ratio(gap - z * np.sqrt(outlook.v0), outlook.rate)
    return np.where(behind < 0, behind, ahead)


def _within_readings(
    series: Series, limit: Array, past: Mask, life: Array, life_lo: Array
) -> tuple[Array, Array]:
    """Keeps the lives from contradicting what was measured."""
    first_age = series.age[series.first]
    life = np.maximum(life, first_age)
    if past.any():
        worn = series.only(past)
        good = worn.value < worn.each(limit[past])
        last_good = np.maximum.reduceat(np.where(good, np.arange(good.size), -1), worn.first)
        seen_good = last_good >= 0
        first_past = worn.age[np.where(seen_good, last_good + 1, worn.first)]
        fitted = life[past]
        life[past] = np.where(seen_good & (fitted <= worn.age[worn.last]), fitted, first_past)
        life_lo[past] = np.where(seen_good, np.fmin(life_lo[past], worn.age[last_good]), np.nan)
    return life, np.minimum(np.maximum(life_lo, first_age), life)


@dataclass(frozen=True)
class _Loan:
    rate: Array
    n_lenders: Array
    clear: Mask
    outlook: Outlook


def _borrow(
    series: Series,
    own_rate: Array,
    scatter: Scatter,
    own: Outlook,
    variance: Array,
    kin: Indices | None,
) -> _Loan:
    """The rate of series with one or two readings, from the mean and spread of the others'."""
    fitted = (series.n_ages > 2) & ~scatter.wild
    lends = np.where(shared_total(fitted, series.cohort) > 1, fitted, series.n_ages > 1)
    moments = _moments(own_rate, lends, series.cohort)
    if kin is not None:
        nearer = _moments(own_rate, lends, kin)
        moments = np.where(nearer[0] > 2, nearer, moments)
    count, mean, spread = moments
    prior = spread * (1 + ratio(np.ones_like(count), count))
    error, walk = variance * scatter.error, variance * scatter.walk
    # Two readings move the bound by as much as their precision warrants.
    weight = np.nan_to_num(ratio(prior, prior + own.v2))
    slope = np.where(series.n_ages > 1, own_rate, mean)
    faster = slope > mean + 2 * np.sqrt(np.nan_to_num(prior) + np.nan_to_num(own.v2))
    rate = np.where(faster, slope, mean)
    lent = Outlook(
        series.value[series.last],
        np.where(faster, slope, mean + weight * (slope - mean)),
        np.nan_to_num(error),
        np.nan_to_num(walk + 2 * weight * ratio(error, series.span, 0.0)),
        np.where(faster, np.fmax(prior, own.v2), prior * (1 - weight)),
        count - 1,
    )
    doubt = student(count - 1, _CLEAR_RATE) * np.sqrt(ratio(spread, count))
    alone = faster | ((count == 1) & lends)
    clear = (rate > 0) & (faster | (count == 1) | (mean > doubt))
    return _Loan(rate, count * ~alone, clear, lent)


def _moments(rate: Array, lends: Mask, group: Indices) -> Array:
    """Number, mean and variance of the lenders' rates in each series' group."""
    count = shared_total(lends, group)
    mean = ratio(shared_total(np.where(lends, rate, 0), group), count)
    squares = shared_total(np.where(lends, rate - mean, 0) ** 2, group)
    return np.stack([count, mean, ratio(squares, count - 1)])


def _choose(where: Mask, this: Outlook, other: Outlook) -> Outlook:
    names = [each.name for each in fields(Outlook)]
    return replace(this, **{n: np.where(where, getattr(this, n), getattr(other, n)) for n in names})
