"""Rated life beside field life, oil films, and the oil for each line."""

from transforms.lubrication.bearings import rate_bearings
from transforms.lubrication.gears import rate_gears

__all__ = ["rate_bearings", "rate_gears"]
