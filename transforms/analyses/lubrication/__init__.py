"""Rated life beside field life, oil films, and the oil for each line."""

from transforms.analyses.lubrication.bearings import rate_bearings
from transforms.analyses.lubrication.gears import rate_gears

__all__ = ["rate_bearings", "rate_gears"]
