"""From `lifetimes` to `life_factors`: does the supplier, the stand or the oil matter?"""

from transforms.analyses.factors.step import find_factors

__all__ = ["find_factors"]
