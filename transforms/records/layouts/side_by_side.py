"""Lives in several columns: the failures beside the survivors, or a column for each group."""

from collections.abc import Sequence

from transforms.records.layouts.layout import Cells, Piece, stacked
from transforms.records.layouts.signs import (
    column_of,
    headed,
    holds_numbers,
    is_filled,
    is_settled,
    labels,
    one_unit,
    unnamed,
    values,
    without_unit,
)
from transforms.records.refusals import listed, shown
from transforms.records.tables.headers import HeaderMatcher
from transforms.records.tables.table import TextTable
from transforms.records.vocabulary.languages import key


def lives_in_columns(table: TextTable, matcher: HeaderMatcher) -> tuple[TextTable, str] | None:
    if is_settled(matcher, "age"):
        return None
    return _failures_and_survivors(table, matcher) or _groups(table, matcher)


def _failures_and_survivors(
    table: TextTable, matcher: HeaderMatcher
) -> tuple[TextTable, str] | None:
    survivors = headed(table, matcher, "layouts.survivor_ages", "lives.flags.status.running")
    failures = headed(table, matcher, "layouts.failure_ages", "lives.flags.status.failed")
    survivors, failures = (
        [each for each in headers if _holds_ages(table, each)] for headers in (survivors, failures)
    )
    age, status = (column_of(table, matcher, name) for name in ("age", "status"))
    failures = failures or [*(age.headers if age else ())]
    if not (survivors and failures) or failures[0] == survivors[0] or is_settled(matcher, "status"):
        return None
    pair = [failures[0], survivors[0]]
    if any(each and each.headers[0] not in pair for each in (age, status)):
        return None
    if not any(is_filled(table, each).any() for each in pair):
        return None
    pieces, counts = [], _counts(table, matcher, pair)
    for header, word in zip(pair, ("failed", "running"), strict=True):
        fields = {"age": Cells.under(table, header), "status": Cells.of(table, word)}
        if header in counts:
            fields["count"] = Cells.under(table, counts[header])
        pieces.append(Piece(header, is_filled(table, header), fields))
    unit = one_unit(table, matcher, pair) or (age.unit if age else None)
    text = (
        f"{shown(pair[0])} holds the ages at failure, and {shown(pair[1])} those of running parts."
    )
    return stacked(table, pieces, [*pair, *counts.values()], {"age": unit}), text


def _holds_ages(table: TextTable, header: str) -> bool:
    """As against yes and no, or a few codes."""
    if not holds_numbers(table, header):
        return not is_filled(table, header).any()
    return not table.text(header).drop_nulls().str.contains(r"^-?[0-3](?:[.,]0+)?$").all()


def _counts(table: TextTable, matcher: HeaderMatcher, ages: Sequence[str]) -> dict[str, str]:
    """The column of counts on the right of each column of ages, if a row has several records."""
    named = headed(table, matcher, "layouts.failed_counts", "layouts.survivor_counts")
    found = {
        header: after
        for header, after in zip(table.headers, table.headers[1:], strict=False)
        if header in ages
        and after not in ages
        and (after in named or _names(table.written[after], "count", matcher))
    }
    is_shared = not (is_filled(table, ages[0]) & is_filled(table, ages[1])).any()
    return {} if is_shared and len(found) == 1 else found


def _groups(table: TextTable, matcher: HeaderMatcher) -> tuple[TextTable, str] | None:
    lexicon, is_named = matcher.lexicon, matcher.settings.layout is not None
    headers = [
        header
        for header in unnamed(table, matcher)
        if holds_numbers(table, header)
        and all(each.field == "age" for each in matcher.matches(table.written[header])[:1])
        and not _is_row_number(table, header)
    ]
    statuses = {
        header: after
        for header, after in zip(table.headers, table.headers[1:], strict=False)
        if header in headers and _is_status_of(table.written[after], table.written[header], matcher)
    }
    headers = [each for each in headers if each not in statuses.values()]
    if len(headers) < 2 or column_of(table, matcher, "cohort"):
        return None
    statuses = statuses if len(statuses) == len(headers) else {}
    stem, names = labels([table.written[each] for each in headers], lexicon)
    if not is_named:
        if _may_be_pairs(table, headers, names, matcher):
            return None
        units = {without_unit(table.written[each], lexicon)[1] for each in headers}
        is_ages = _names(stem, "age", matcher) or (
            len(units) == 1 and units <= {*lexicon.units.values()}
        )
        is_alone = not any(
            found and found.headers[0] not in statuses.values()
            for found in (column_of(table, matcher, name) for name in ("status", "unit", "asset"))
        )
        is_distinct = all(names) and not any(
            key(each) in lexicon.units for each in names if len(each) > 1
        )
        if not (is_ages and is_alone and is_distinct) or (
            not stem and column_of(table, matcher, "age")
        ):
            return None
    if not (all(names) and _names(stem, "age", matcher)):
        names = [without_unit(each, lexicon)[0] for each in headers]
    pieces = [
        Piece(
            header,
            is_filled(table, header),
            {"age": Cells.under(table, header), "cohort": Cells.of(table, name)}
            | ({"status": Cells.under(table, statuses[header])} if statuses else {}),
        )
        for header, name in zip(headers, names, strict=True)
    ]
    units_of = [without_unit(table.written[each], lexicon)[1] for each in headers]
    unit = one_unit(table, matcher, headers) if any(units_of) else None
    unit = unit or next((each.unit for each in matcher.matches(stem)), None)
    text = f"Each column holds the lives of one cohort: {listed(names, 6)}."
    return stacked(table, pieces, [*headers, *statuses.values()], {"age": unit}), text


def _may_be_pairs(
    table: TextTable, headers: Sequence[str], names: Sequence[str], matcher: HeaderMatcher
) -> bool:
    """ "Hours in" and "Hours out" belong to one part, and one of them is always the greater."""
    if len(headers) > 2 or all(len(each) == 1 or any(map(str.isdigit, each)) for each in names):
        return False
    first, second = (values(table, each, matcher) for each in headers)
    return (first <= second).all() or (first >= second).all()


def _names(header: str, field: str, matcher: HeaderMatcher) -> bool:
    return any(each.field == field for each in matcher.matches(header)[:1])


def _is_status_of(header: str, ages: str, matcher: HeaderMatcher) -> bool:
    """ "Status", or "Status A" beside "Life A". A flag is none: its header would be lost."""
    _, (own, _) = labels([header, ages], matcher.lexicon)
    flags = {*map(key, matcher.fields["status"].flags)}
    return any(_names(each, "status", matcher) and key(each) not in flags for each in (header, own))


def _is_row_number(table: TextTable, header: str) -> bool:
    first = table.text(header).head(20).to_list()
    return header == table.headers[0] and first == [str(n + 1) for n in range(len(first))]
