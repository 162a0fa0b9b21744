"""A life table: each row has an age, and counts of the parts that failed and that survived."""

import polars as pl

from transforms.records.layouts.intervals import find_bounds, is_bounded
from transforms.records.layouts.layout import Cells, Layout, Piece, rejecting, stacked, with_layout
from transforms.records.layouts.signs import (
    NO_COUNT,
    column_of,
    counts,
    has_column,
    headed,
    holds_numbers,
    is_filled,
    is_settled,
    one_unit,
    values,
)
from transforms.records.refusals import shown
from transforms.records.tables.headers import HeaderMatcher
from transforms.records.tables.table import TextTable

_ROLES = {
    "failed": ("layouts.failed_counts", "lives.flags.status.failed"),
    "running": ("layouts.survivor_counts", "lives.flags.status.running"),
    "at_risk": ("layouts.at_risk",),
    "inspected": ("layouts.inspected",),
}


def _reshape(table: TextTable, matcher: HeaderMatcher) -> TextTable | None:
    found = {
        role: header
        for role, entries in _ROLES.items()
        for header in headed(table, matcher, *entries)[:1]
        if holds_numbers(table, header) or not is_filled(table, header).any()
    }
    if "failed" not in found or is_settled(matcher, "status", "count"):
        return None
    age, bounds = column_of(table, matcher, "age"), find_bounds(table, matcher)
    ages = bounds or (age.headers[:1] if age else headed(table, matcher, "layouts.classes")[:1])
    if not ages or not (matcher.settings.layout or _is_plain(table, matcher, found, ages[-1])):
        return None
    for header in found.values():
        table = rejecting(table, counts(table, header).is_null(), header, NO_COUNT)
    survivors, how = _survivors(table, matcher, found)
    is_short = survivors < 0
    reason = "More parts fail or leave than there are. Correct the counts."
    table, survivors = (
        rejecting(table, is_short, found["failed"], reason),
        survivors.filter(~is_short),
    )

    failures, end = counts(table, found["failed"]), Cells.under(table, ages[-1])
    failed = {"age": end, "status": Cells.of(table, "failed"), "count": Cells.of(table, failures)}
    running = {
        "age": end,
        "status": Cells.of(table, "running"),
        "count": Cells.of(table, survivors),
    }
    if bounds:
        start = Cells.under(table, bounds[0]).where(
            is_bounded(table, bounds[0]), Cells.of(table, 0)
        )
        is_exact = values(table, bounds[0], matcher) == values(table, bounds[1], matcher)
        failed["age_from"] = Cells.of(table, None).where(is_exact, start)
        running["age"] = end.where(is_bounded(table, bounds[1]), start)
        how += " The failures lie within their row's interval, and the survivors at its end."
    elif "inspected" in found and "at_risk" not in found:
        failed["age_from"] = Cells.of(table, 0)
        how += " Each part was inspected once, so a failure lies somewhere before that age."
    others = next((found[role] for role in list(_ROLES)[1:] if role in found), found["failed"])
    pieces = [Piece(found["failed"], failures > 0, failed), Piece(others, survivors > 0, running)]
    unit = one_unit(table, matcher, ages) or (age.unit if age and age.headers[0] in ages else None)
    table = stacked(table, pieces, [*ages, *found.values()], {"age": unit, "age_from": unit})
    return with_layout(
        table, LAYOUT.name, f"{shown(found['failed'])} counts the failed parts. {how}"
    )


def _is_plain(table: TextTable, matcher: HeaderMatcher, found: dict[str, str], age: str) -> bool:
    """Yes and no may be written as 1 and 0, and causes of failure as 1, 2 and 3."""
    numbers = [counts(table, header) for header in found.values()]
    failed = numbers[0]
    if any(2 * each.null_count() > len(each) for each in numbers) or failed.is_empty():
        return False
    if len(found) > 1:
        is_flags = (failed <= 1).all() and (
            (failed + numbers[1] == 1).all() or column_of(table, matcher, "unit") is not None
        )
        return not is_flags
    has_names = has_column(table, matcher, "unit", "asset")
    count = column_of(table, matcher, "count")
    status = column_of(table, matcher, "status")
    is_own = all(not each or each.headers[0] == found["failed"] for each in (count, status))
    is_counted = found["failed"] in headed(table, matcher, "layouts.failed_counts")
    is_table = is_own and not has_names and table.text(age).n_unique() == len(failed)
    return is_table and not count and (failed > (1 if is_counted else 3)).any()


def _survivors(
    table: TextTable, matcher: HeaderMatcher, found: dict[str, str]
) -> tuple[pl.Series, str]:
    """How many parts leave the table unfailed at each row, and how that is known."""
    frame = pl.DataFrame({role: counts(table, header) for role, header in found.items()})
    cohort = column_of(table, matcher, "cohort")
    frame = frame.with_columns(cohort=table.text(cohort.headers[0]) if cohort else pl.lit(""))
    failed, running = pl.col("failed"), pl.col("running")
    if "at_risk" in found:
        at_risk = pl.col("at_risk")
        leaving = at_risk - failed - at_risk.shift(-1, fill_value=0).over("cohort")
        how = f"The others that drop out of {shown(found['at_risk'])} were running at that age."
        return frame.select(leaving).to_series(), how
    if "running" not in found and "inspected" in found:
        how = f"The rest of {shown(found['inspected'])} were running."
        return frame.select(pl.col("inspected") - failed).to_series(), how
    if "running" not in found:
        return frame["failed"] * 0, "No column counts the survivors, so there are none."
    falls = (running.shift(1).over("cohort") - running == failed).drop_nulls()
    may_be_left = found["running"] in headed(table, matcher, "layouts.survivor_counts")
    if may_be_left and frame.select(falls.all() & ((failed.slice(1) > 0).sum() > 1)).item():
        is_last = pl.col("cohort").is_last_distinct()
        how = f"{shown(found['running'])} falls by the failures, so only its last row is survivors."
        return frame.select(running * is_last).to_series(), how
    return frame[
        "running"
    ], f"{shown(found['running'])} counts those last seen running at that age."


LAYOUT = Layout(
    "life_table",
    ("lives",),
    "an age, and counts under headers such as Failed and Survivors",
    _reshape,
)
