"""Rated life beside field life, oil films, and the oil for each line."""

from transforms.analyses.lubrication.step import rate_bearings, rate_gears

__all__ = ["rate_bearings", "rate_gears"]
