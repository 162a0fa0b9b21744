"""The quick ways to sort, against Python's own."""

import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from transforms.frames.ordering import by_names, by_number

NAMES = st.sampled_from([None, "", "a", "B", "a long name, kept apart", "Ж"])
NUMBERS = st.sampled_from([None, -1.5, 0.0, 2.0, float("inf")])


@given(st.lists(st.tuples(NAMES, st.integers(0, 99), NAMES)))
def test_names_sort_with_null_first_and_equal_rows_keep_their_order(rows):
    frame = pl.DataFrame(rows, {"a": pl.String, "n": pl.Int64, "b": pl.String}, orient="row")
    expected = sorted(rows, key=lambda row: [(each is not None, each) for each in row[::2]])
    assert by_names(frame, "a", "b").rows() == expected


@given(st.lists(st.tuples(NUMBERS, NAMES, NUMBERS)))
def test_numbers_sort_with_null_last_and_ties_go_by_the_other_columns(rows):
    frame = pl.DataFrame(rows, {"a": pl.Float64, "b": pl.String, "c": pl.Float64}, orient="row")
    expected = sorted(rows, key=lambda row: [(each is None, each) for each in row])
    assert by_number(frame, pl.col("a"), "b", "c").rows() == expected
