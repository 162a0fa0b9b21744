"""A warranty table: a row for each month's shipment, and a column for each month's returns."""

from collections.abc import Sequence
from itertools import pairwise

import polars as pl

from transforms.records.layouts.layout import Cells, Layout, Piece, rejecting, stacked, with_layout
from transforms.records.layouts.periods import months_of
from transforms.records.layouts.signs import (
    NO_COUNT,
    column_of,
    counts,
    has_column,
    headed,
    holds_numbers,
    is_filled,
    labels,
    unnamed,
)
from transforms.records.refusals import shown
from transforms.records.tables.headers import HeaderMatcher
from transforms.records.tables.table import TextTable


def _reshape(table: TextTable, matcher: HeaderMatcher) -> TextTable | None:
    count = column_of(table, matcher, "count")
    shipped = [*headed(table, matcher, "layouts.shipped"), *(count.headers if count else ())]
    shipped = [each for each in shipped if holds_numbers(table, each)]
    has_ends = has_column(table, matcher, "age", "removed_on")
    is_named = matcher.settings.layout is not None
    if not shipped or table.cells.is_empty() or (has_ends and not is_named):
        return None
    headers = [each for each in unnamed(table, matcher) if each != shipped[0]]
    found = _by_calendar(table, headers, matcher)
    unit = "months" if found else None
    found = found or _by_place(table, headers, matcher)
    if found is None:
        return None
    ages, how = found
    for header in (shipped[0], *ages.columns):
        is_bad = counts(table, header).is_null()
        table, ages = rejecting(table, is_bad, header, NO_COUNT), ages.filter(~is_bad)
    for header in ages.columns:
        is_bad = (counts(table, header) > 0) & ~(ages[header] > 0).fill_null(False)
        reason = "These parts came back before their shipment, or its month cannot be read."
        table, ages = rejecting(table, is_bad, header, reason), ages.filter(~is_bad)
    left = counts(table, shipped[0])
    for header in ages.columns:
        left -= counts(table, header)
    oldest = ages.max_horizontal().clip(lower_bound=0)
    is_bad = (left < 0) | oldest.is_null()
    reason = "More parts came back than were shipped, or the month of the shipment cannot be read."
    table = rejecting(table, is_bad, shipped[0], reason)
    ages, left, oldest = ages.filter(~is_bad), left.filter(~is_bad), oldest.filter(~is_bad)

    first, second = ages.columns[:2]
    earlier = [
        2 * ages[first] - ages[second].fill_null(2),
        *(ages[each] for each in ages.columns[:-1]),
    ]
    pieces = [
        Piece(
            header,
            counts(table, header) > 0,
            {
                "age": Cells.of(table, ages[header]),
                "age_from": Cells.of(table, since.fill_null(0).clip(lower_bound=0)),
                "status": Cells.of(table, "failed"),
                "count": Cells.of(table, counts(table, header)),
            },
        )
        for header, since in zip(ages.columns, earlier, strict=True)
    ]
    running = {
        "age": Cells.of(table, oldest),
        "status": Cells.of(table, "running"),
        "count": Cells.of(table, left),
    }
    pieces.append(Piece(shipped[0], left > 0, running))
    table = stacked(table, pieces, [shipped[0], *ages.columns], {"age": unit, "age_from": unit})
    text = (
        f"{shown(shipped[0])} counts the parts shipped, and those not returned are running. {how}"
    )
    return with_layout(table, LAYOUT.name, text)


def _by_calendar(
    table: TextTable, headers: list[str], matcher: HeaderMatcher
) -> tuple[pl.DataFrame, str] | None:
    """Each cell's age in months, where the rows and the columns name months."""
    named = dict(
        zip(headers, months_of([table.written[h] for h in headers], matcher.settings), strict=True)
    )
    returns = {header: month for header, month in named.items() if month}
    if len(returns) < 2:
        return None
    for header in (each for each in headers if each not in returns):
        shipped = months_of(table.text(header).fill_null("").to_list(), matcher.settings)
        if 2 * sum(map(bool, shipped)) > len(shipped):
            break
    else:
        return None
    has_years = all(each[0] for each in [*returns.values(), *filter(None, shipped)])
    if has_years:
        rows = [each and 12 * (each[0] or 0) + each[1] for each in shipped]
        columns = [12 * (year or 0) + month for year, month in returns.values()]
    else:
        rows = _running_on([each and each[1] for each in shipped])
        start = min(filter(None, rows))
        columns = [each or 0 for each in _running_on([month for _, month in returns.values()])]
        first = start + (min(columns) - start) % 12
        columns = [each - min(columns) + first for each in columns]
    months = pl.Series(rows, dtype=pl.Float64)
    in_order = sorted(zip(returns, columns, strict=True), key=lambda pair: pair[1])
    ages = pl.DataFrame({name: month - months for name, month in in_order})
    if any(((ages[each] == 0) & (counts(table, each) > 0)).any() for each in ages.columns):
        return ages + 1, "A part's first month is that of its shipment."
    return ages, "A part's first month is the one after its shipment."


def _running_on(months: Sequence[int | None]) -> list[int | None]:
    """Months without a year, counted on past December. They may run forwards or backwards."""

    def forwards(months: Sequence[int | None]) -> list[int | None]:
        counted: list[int | None] = []
        last = next(filter(None, months))
        for month in months:
            last += (month - last) % 12 if month else 0
            counted.append(month and last)
        return counted

    def span(counted: Sequence[int | None]) -> int:
        return max(filter(None, counted)) - min(filter(None, counted))

    options = [forwards(months), forwards(months[::-1])[::-1]]
    known = [*filter(None, months)]
    if len(set(known)) == len(known):  # Within one year they may stand in any order.
        options += [[each and first + (each - first) % 12 for each in months] for first in known]
    return min(options, key=span)


def _by_place(
    table: TextTable, headers: list[str], matcher: HeaderMatcher
) -> tuple[pl.DataFrame, str] | None:
    """Each cell's age in periods, where the columns are numbered and the cells form a triangle."""
    numbered = [each for each in headers if any(map(str.isdigit, each))]
    numbers = labels(numbered, matcher.lexicon)[1] if len(numbered) > 1 else []
    if not numbers or not all(map(str.isdigit, numbers)):
        return None
    if any(int(b) - int(a) != 1 for a, b in pairwise(numbers)):
        return None
    filled = pl.DataFrame({each: is_filled(table, each) for each in numbered}).rows()
    places = [[at for at, has in enumerate(row) if has] for row in filled]
    if not all(places) or all(len(each) == len(numbered) for each in places):
        return None
    ages: list[list[float | None]]
    if all(each[-1] == len(numbered) - 1 for each in places):
        ages = [[at - each[0] + 1.0 for at in range(len(numbered))] for each in places]
        how = "A shipment's first period is its first filled cell."
    elif all(each[0] == 0 for each in places):
        ages = [
            [at + 1.0 if at <= each[-1] else None for at in range(len(numbered))] for each in places
        ]
        how = "The columns are periods in service, up to the last filled cell of each row."
    else:
        return None
    return pl.DataFrame(ages, dict.fromkeys(numbered, pl.Float64), orient="row"), how


LAYOUT = Layout(
    "shipments",
    ("lives",),
    "the month and the quantity of each shipment, and a column of returns for each month",
    _reshape,
)
