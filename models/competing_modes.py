"""Parts that fail by the first of several modes: R is the product of the modes' Weibull curves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from models import weibull
from models.arrays import Array, Indices
from models.roots import falling_root
from models.segments import Segments

# ∫R is taken in panels, each ending where the first mode has met this much further hazard.
_PANEL_ENDS = (1e-3, 0.03, 0.3, 1.5, 5.0, 12.0, 30.0)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


@dataclass(frozen=True)
class Curves:
    """The modes of each part, one part after another. A plain Weibull is a part with one mode.

    Methods take an age for each part, and give NaN where the age or a parameter is NaN.
    """

    modes: Segments
    shape: Array
    scale: Array

    @classmethod
    def of(cls, shape: ArrayLike, scale: ArrayLike, sizes: ArrayLike | None = None) -> "Curves":
        """One part with all these modes, or parts with `sizes` modes each."""
        shapes, scales = (np.array(each, dtype=float, ndmin=1) for each in (shape, scale))
        counts = np.asarray([len(shapes)] if sizes is None else sizes, dtype=np.intp)
        return cls(Segments(counts), shapes, scales)

    def __len__(self) -> int:
        return len(self.modes)

    def take(self, which: Indices) -> "Curves":
        modes, at = self.modes.take(which)
        return Curves(modes, self.shape[at], self.scale[at])

    def cumulative_hazard(self, age: Array) -> Array:
        """−ln R = Σ (t/scale)^shape."""
        return self.modes.sum(
            weibull.cumulative_hazard(self.shape, self.scale, self.modes.each(age))
        )

    def reliability(self, age: Array) -> Array:
        return np.exp(-self.cumulative_hazard(age))

    @np.errstate(all="ignore")
    def failure_probability(self, age: Array, further: Array) -> Array:
        """1 − R(age + further)/R(age)."""
        met = self._further_hazard(self.modes.each(age), self.modes.each(further))
        return -np.expm1(-self.modes.sum(met))

    @np.errstate(all="ignore")
    def safe_remaining(self, age: Array, reliability: Array | float) -> Array:
        """The further age x with R(age + x)/R(age) = `reliability`. At age 0, the critical life."""
        allowed = np.broadcast_to(-np.log(reliability), age.shape)
        soonest = self._soonest(age, allowed)

        def margin(log_x: Array, which: Indices) -> tuple[Array, Array]:
            part, x = self.take(which), np.exp(log_x)
            ages, further = part.modes.each(age[which]), part.modes.each(x)
            met = part.modes.sum(part._further_hazard(ages, further))
            rate = part.modes.sum(weibull.hazard(part.shape, part.scale, ages + further))
            return np.log(allowed[which] / met), -x * rate / met

        several = (self.modes.sizes > 1) & (soonest > 0)
        log_x = falling_root(margin, np.where(several, np.log(soonest), np.nan), tolerance=1e-7)
        return np.where(several, np.exp(log_x), soonest)

    def critical_life(self, reliability: Array | float) -> Array:
        """The age at which R falls to `reliability`."""
        return self.safe_remaining(np.zeros(len(self)), reliability)

    @np.errstate(all="ignore")
    def mean_remaining(self, age: Array) -> Array:
        """∫R from the age on, over R(age). At age 0, the mean life."""
        result = np.empty(len(self))
        for size in np.unique(self.modes.sizes):
            which = np.flatnonzero(self.modes.sizes == size)
            part = self.take(which)
            result[which] = (part._one_mode_mean if size == 1 else part._integrated_mean)(
                age[which]
            )
        return result

    def _further_hazard(self, age: Array, further: Array) -> Array:
        """H(age + further) − H(age) of each mode, without the loss of digits in a difference."""
        share = -np.expm1(-self.shape * np.log1p(further / age))
        met = weibull.cumulative_hazard(self.shape, self.scale, age + further) * share
        return np.where(further == 0, 0 * (self.scale + age), met)

    def _soonest(self, age: Array, hazard: Array) -> Array:
        """The further age by which one mode alone meets this much more hazard."""
        ages, more = self.modes.each(age), self.modes.each(hazard)
        so_far = weibull.cumulative_hazard(self.shape, self.scale, ages)
        young = self.scale * (so_far + more) ** (1 / self.shape) - ages
        old = ages * np.expm1(np.log1p(more / so_far) / self.shape)
        return self.modes.min(np.where(so_far > more, old, young))

    def _one_mode_mean(self, age: Array) -> Array:
        """mean · Q(1/shape, H) · e^H, with Q the upper incomplete gamma ratio."""
        s, h = 1 / self.shape, weibull.cumulative_hazard(self.shape, self.scale, age)
        # Where H is small Q = 1 − P loses nothing, and P is many times quicker.
        tail = np.where(
            h < 1e-300, 1 - age / self.scale / special.gamma(1 + s), 1 - special.gammainc(s, h)
        )
        tail[h > 2] = special.gammaincc(s[h > 2], h[h > 2])
        direct = weibull.mean_life(self.shape, self.scale) * tail * np.exp(h)
        asymptotic = age * s / h * (1 + (s - 1) / h * (1 + (s - 2) / h * (1 + (s - 3) / h)))
        return np.where(h > 600, asymptotic, direct)

    def _integrated_mean(self, age: Array) -> Array:
        """Gauss-Legendre panels, for parts with the same number of modes."""
        shape, scale = (each.reshape(len(self), -1).T for each in (self.shape, self.scale))
        modes = list(zip(shape.copy(), np.log(scale).copy(), strict=True))
        so_far, total, start = self.cumulative_hazard(age), np.zeros(len(self)), np.zeros(len(self))
        for hazard in _PANEL_ENDS:
            end = self._soonest(age, np.full(len(self), hazard))
            half = (end - start) / 2
            for node, weight in zip(_NODES, _WEIGHTS, strict=True):
                log_age = np.log(age + start + half * (1 + node))
                met = sum(np.exp(k * (log_age - log_scale)) for k, log_scale in modes)
                total += weight * half * np.exp(so_far - met)
            start = end
        # So far past its life that the hazard is as good as constant over what is left.
        rate = self.modes.sum(weibull.hazard(self.shape, self.scale, self.modes.each(age)))
        return np.where(so_far > 1e7, 1 / rate, total)
