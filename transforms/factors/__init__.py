"""From the other columns of `lifetimes` to `life_factors`: does the supplier or the stand matter?"""

from transforms.factors.step import find_factors

__all__ = ["find_factors"]
