"""Load records to cycles, and cycles to fatigue lives."""

from transforms.analyses.fatigue.step import assess_fatigue

__all__ = ["assess_fatigue"]
