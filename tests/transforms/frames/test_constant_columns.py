from datetime import date

import numpy as np
import polars as pl
from polars.testing import assert_frame_equal

from transforms.frames.constant_columns import compacted

ROWS = 20_001


def test_no_cell_or_type_changes_even_where_one_row_differs():
    def but_one(usual, odd):
        return pl.Series([usual] * 4321 + [odd] + [usual] * (ROWS - 4322))

    frame = pl.DataFrame(
        {
            "empty": pl.Series([None] * ROWS, dtype=pl.Date),
            "same": ["events/a long name.csv"] * ROWS,
            "text": but_one("a", "b"),
            "gap": but_one(date(2025, 1, 1), None),
            "lone": but_one(None, 2.5),
            "nan": but_one(np.nan, None),
            "lists": [[1, 2]] * ROWS,
        }
    )
    assert_frame_equal(compacted(frame), frame, check_exact=True)
