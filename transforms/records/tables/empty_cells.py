"""What people write for nothing, and what then takes its place."""

import polars as pl

from transforms.records.vocabulary.lexicon import LEXICON

NO_TEXT = LEXICON.words("cells.no_text")
NO_FIGURE = LEXICON.words("cells.no_text", "cells.no_figure")
# SAP writes these where a date is not set, or has no end.
NO_DATE = (
    *NO_FIGURE,
    "00.00.0000",
    "0000-00-00",
    "00/00/0000",
    "00000000",
    "31.12.9999",
    "9999-12-31",
)


def first_filled(*columns: pl.Series) -> pl.Series:
    """In each row, the first value that is not null."""
    filled = [each.alias(str(index)) for index, each in enumerate(columns) if each.count()]
    return pl.select(pl.coalesce(filled)).to_series() if filled else columns[0]


def without(cells: pl.Series, placeholders: tuple[str, ...]) -> pl.Series:
    is_placeholder = cells.is_in(placeholders).fill_null(False)
    return cells.set(is_placeholder, None) if is_placeholder.any() else cells
