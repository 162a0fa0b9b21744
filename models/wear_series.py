"""Many series of wear readings laid end to end, and the sums that the wear models take."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtri

from models.arrays import Array, Indices, Mask
from models.segments import Segments

# A series this many times more variable than the typical one of its cohort is no kin of theirs.
_WILD_VARIANCE = 30.0


def ratio(top: Array, bottom: Array | Indices, otherwise: float = np.nan) -> Array:
    """top / bottom, and `otherwise` where bottom is not positive."""
    out = np.full(np.broadcast(top, bottom).shape, otherwise)
    with np.errstate(over="ignore"):
        np.divide(top, bottom, out=out, where=bottom > 0)
    return out


def shared_total(amount: Array | Mask | Indices, group: Indices) -> Array:
    """For each member, the sum over its group."""
    return np.bincount(group, amount).astype(np.float64)[group]


def place_in_group(group: Indices) -> Indices:
    """For each member, how many members of its group come before it."""
    order = np.argsort(group, kind="stable")
    sizes = np.bincount(group)
    place = np.empty_like(order)
    place[order] = np.arange(group.size) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return place


@dataclass(frozen=True)
class Series:
    """Readings in order of age, one series after another; `counts` gives each one's length.

    `cohort` numbers, from 0, the groups of series that scatter alike.
    """

    age: Array
    value: Array
    counts: Indices
    cohort: Indices

    @cached_property
    def _readings(self) -> Segments:
        return Segments(self.counts)

    @property
    def first(self) -> Indices:
        return self._readings.starts

    @cached_property
    def last(self) -> Indices:
        return self.first + self.counts - 1

    @cached_property
    def wait(self) -> Array:
        """Age since the reading before; 0 at the first of a series."""
        return self._since_previous(self.age)

    @cached_property
    def step(self) -> Array:
        """Change since the reading before; 0 at the first of a series."""
        return self._since_previous(self.value)

    @cached_property
    def span(self) -> Array:
        return self.age[self.last] - self.age[self.first]

    @cached_property
    def n_ages(self) -> Array:
        """Readings at one age count once."""
        return self.total(self.wait > 0) + 1

    def _since_previous(self, amount: Array) -> Array:
        change = np.empty_like(amount)
        np.subtract(amount[1:], amount[:-1], out=change[1:])
        change[self.first] = 0
        return change

    def total(self, amount: Array | Mask) -> Array:
        """The sum over each series."""
        return self._readings.sum(amount)

    def each(self, amount: Array) -> Array:
        """One number for each series, repeated for each of its readings."""
        return self._readings.each(amount)

    def only(self, chosen: Mask) -> "Series":
        """The chosen series."""
        if chosen.all():
            return self
        rows = np.repeat(chosen, self.counts)
        return Series(self.age[rows], self.value[rows], self.counts[chosen], self.cohort[chosen])

    def without_first(self, n_readings: Indices) -> "Series":
        """Each series less its first readings, of which one at least must stay."""
        if not n_readings.any():
            return self
        stays = np.arange(self.age.size) >= np.repeat(self.first + n_readings, self.counts)
        return Series(self.age[stays], self.value[stays], self.counts - n_readings, self.cohort)


def is_wild(squares: Array, freedom: Array, cohort: Indices) -> Mask:
    """The series whose residual sum of squares dwarfs their cohort's median."""
    judged = (freedom > 0) & (squares > 0)
    if not judged.any():
        return judged
    degrees, which = np.unique(freedom[judged], return_inverse=True)
    variance = squares[judged] / chdtri(degrees, 0.5)[which]
    group = cohort[judged]
    order = np.argsort(variance)
    order = order[np.argsort(group[order], kind="stable")]
    sizes = np.bincount(group)
    middle = np.minimum(np.cumsum(sizes) - sizes + sizes // 2, group.size - 1)
    wild = np.zeros_like(judged)
    wild[judged] = (
        squares[judged] / freedom[judged] > _WILD_VARIANCE * variance[order[middle]][group]
    )
    return wild


def pooled_variance(
    squares: Array, freedom: Array, cohort: Indices, wild: Mask | None = None
) -> tuple[Array, Array]:
    """Each series' residual variance, as its cohort shows it, and the degrees of freedom.

    A wild series keeps its own, so that one typing error does not blur a whole cohort.
    """
    wild = is_wild(squares, freedom, cohort) if wild is None else wild
    squares = np.where(wild, squares, shared_total(squares * ~wild, cohort))
    freedom = np.where(wild, freedom, shared_total(freedom * ~wild, cohort))
    return ratio(squares, freedom), freedom


def gauge_step(series: Series) -> Array:
    """The last decimal place, 1 to 0.001, to which each series' cohort was read; else 0."""
    step = np.zeros(series.counts.size)
    for place in (0.001, 0.01, 0.1, 1.0):
        # The last readings alone settle it, unless all of them are round.
        ends = series.value[series.last] / place
        if (shared_total(np.abs(ends - np.rint(ends)) > 1e-6, series.cohort) > 0).all():
            break
        ticks = series.value / place
        off_grid = series.total(np.abs(ticks - np.rint(ticks)) > 1e-6)
        step[shared_total(off_grid, series.cohort) == 0] = place
    return step
