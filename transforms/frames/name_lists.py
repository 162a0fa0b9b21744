"""A long list of names, cut short. It loads no Polars, so `resurs status` can use it."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polars as pl


def first_few(
    names: "Sequence[str] | pl.Series", most: int, show: Callable[[str], str] = str
) -> str:
    """ "a, b, c and 4 more"."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(show, names[:most])) + more
