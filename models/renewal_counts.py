"""The number of failures at one position that starts with a new part: its mean and its variance.

Lives are put on a lattice in a way that keeps their mean. With p(z) their generating function and
U = 1/(1 − p), the count N has E(1 + N) = U/(1 − z) and E(1 + N)² = (2U² − U)/(1 − z), which a
Fourier transform evaluates for many curves at once, whatever their modes.
"""

from dataclasses import dataclass

import numpy as np

from models.arrays import Array, Indices
from models.competing_modes import Curves
from models.segments import Segments

_STEPS_PER_SPREAD = 16
_FEWEST_STEPS, _MOST_STEPS = 32, 4096
_SETTLED = 10.0  # In mean lives, and in cumulative hazard. From there on both moments rise evenly.
_DAMPING = 1e-5  # Keeps the endless tail of renewals from wrapping round the transform.
_CELLS_AT_ONCE = 2**15


def gauss_nodes(number: int) -> tuple[Array, Array]:
    """Gauss-Legendre nodes and weights on (0, 1), drawn toward both ends to tame singularities."""
    nodes, weights = np.polynomial.legendre.leggauss(number)
    v = (1 + nodes) / 2
    return v * v * (3 - 2 * v), 3 * v * (1 - v) * weights


@dataclass(frozen=True)
class RenewalCounts:
    """For each curve, tables of the moments at the times (j − 1/2) · step, from j = 0."""

    cells: Segments
    step: Array
    mean_life: Array
    cv_squared: Array
    mean: Array
    variance: Array
    area: Array
    """The integral of the mean from time 0."""

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, curves: Curves, longest: Array, rough: bool = False) -> "RenewalCounts":
        """For times up to `longest`. A `rough` table is small, and smooth in the curve."""
        mean_life = curves.mean_remaining(np.zeros(len(curves)))
        early, median, late, last = (
            curves.modes.min(curves.scale * hazard ** (1 / curves.shape))
            for hazard in (0.17, 0.69, 1.8, _SETTLED)
        )
        span = np.minimum(longest, np.maximum(_SETTLED * mean_life, last))
        wanted = 0 * span if rough else _STEPS_PER_SPREAD * span / np.minimum(median, late - early)
        bounded = np.fmin(np.fmax(wanted, _FEWEST_STEPS), _MOST_STEPS)
        steps = 2 ** np.ceil(np.log2(bounded)).astype(np.intp)
        cells, step = Segments(steps + 1), span / (steps - 0.5)
        tables, square = np.empty((3, cells.sizes.sum())), np.empty(len(curves))
        for size in np.unique(steps):
            alike = np.flatnonzero(steps == size)
            for which in np.array_split(alike, len(alike) * size // _CELLS_AT_ONCE + 1):
                surviving = _mean_reliability(curves.take(which), step[which], size)
                tables[:, cells.take(which)[1]] = _moments(surviving).reshape(3, -1)
                square[which] = (surviving * (2 * np.arange(size) + 1)).sum(axis=1)
        cv_squared = np.maximum(square * (step / mean_life) ** 2 - 1, 0)
        mean, variance, area = tables
        return cls(cells, step, mean_life, cv_squared, mean, variance, area * cells.each(step))

    def from_new(self, which: Indices, time: Array) -> tuple[Array, Array]:
        """The mean and the variance for each curve `which`, within its column of `time`."""
        cell, share, beyond = self._place(which, time)
        mean, variance = (_between(table, cell, share) for table in (self.mean, self.variance))
        return mean + beyond, variance + beyond * self.cv_squared[which]

    def settled(self, which: Indices, time: Array) -> tuple[Array, Array]:
        """The same at a position long in use: m = t/mean life, and 2·∫M/mean life + m − m²."""
        cell, share, beyond = self._place(which, time)
        life = self.mean_life[which]
        within = time / life - beyond
        variance = 2 * _between(self.area, cell, share) / life + within - within**2
        return time / life, variance + beyond * self.cv_squared[which]

    def _place(self, which: Indices, time: Array) -> tuple[Indices, Array, Array]:
        """The cell before the time, the share of the way on, and the mean lives past the table."""
        step, last = self.step[which], self.cells.sizes[which] - 1
        place = time / step + 0.5
        inside = np.fmin(place, last)
        cell = np.minimum(inside.astype(np.intp), last - 1)
        beyond = (place - inside) * (step / self.mean_life[which])
        return self.cells.starts[which] + cell, inside - cell, beyond


def _between(table: Array, cell: Indices, share: Array) -> Array:
    before = table.take(cell)
    return before + share * (table[1:].take(cell) - before)


def _mean_reliability(curves: Curves, step: Array, size: int) -> Array:
    """R averaged over each cell: by two Gauss points, and more in the first, where R may plunge."""
    nodes, weights = gauss_nodes(8)
    middles, offset = np.arange(1, size) + 0.5, 0.5 / np.sqrt(3)
    places = np.concatenate([nodes, middles - offset, middles + offset])
    log_steps = np.log(curves.modes.each(step) / curves.scale)
    hazards = np.exp(curves.shape[:, None] * (log_steps[:, None] + np.log(places)))
    if len(hazards) > len(curves):
        hazards = np.add.reduceat(hazards, curves.modes.starts)
    first, before, after = np.split(np.exp(-hazards), [len(nodes), len(nodes) + size - 1], axis=1)
    return np.column_stack([(first * weights).sum(axis=1), (before + after) / 2])


def _moments(surviving: Array) -> Array:
    """The mean, the variance and the area in steps. Their first cells make them 0 at time 0."""
    size = surviving.shape[1]
    damping = _DAMPING ** (np.arange(size + 1) / size)
    u = 1 / np.fft.rfft(np.diff(surviving, prepend=0, append=0) * damping, 2 * size)
    first, second = (
        (np.fft.irfft(each)[:, :size] / damping[:-1]).cumsum(axis=1)
        for each in (u, u * (2 * u - 1))
    )
    mean, variance = np.maximum(first - 1, 0), np.maximum(second - first**2, 0)
    rise = np.diff(mean, prepend=-mean[:, :1])
    tables = np.stack([mean, variance, mean.cumsum(axis=1) - mean / 2 - rise / 8])
    return np.concatenate([-tables[..., :1], tables], axis=2)
