"""How a layout finds its columns: by their headers, and by what their cells hold."""

import re
from collections.abc import Sequence
from unicodedata import normalize

import polars as pl

from transforms.records.refusals import Unreadable, shown
from transforms.records.tables import numbers
from transforms.records.tables.empty_cells import NO_FIGURE
from transforms.records.tables.headers import HeaderMatcher, as_list, split_header, unit_in
from transforms.records.tables.table import Origin, TextTable
from transforms.records.vocabulary.languages import key
from transforms.records.vocabulary.lexicon import Lexicon

NO_COUNT = "This is not a count of parts. Write a whole number from 0 up."
_NOTHING = ("*", ".", *NO_FIGURE)
_NUMBER = (
    r"^[-+<>]?[0-9 '’]*(?:[.,][0-9]{3})*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)? ?[+*\p{L}]{0,6}$"
    r"|^[0-9]+:[0-9]{2}:[0-9]{2}$"
)


def column_of(table: TextTable, matcher: HeaderMatcher, field: str) -> Origin | None:
    """The column that a layout, the settings or the headers give the field."""
    if field in table.origins:
        return table.origins[field]
    if field in matcher.settings.columns:
        headers = [table.find(name) for name in as_list(matcher.settings.columns[field])]
        if not (headers and headers[0]):
            return None
        units = [each.unit for each in matcher.matches(headers[0]) if each.field == field]
        unit = next(iter(units), None) or unit_in(headers[0], matcher.lexicon)
        return Origin((*filter(None, headers),), unit, is_named=True)
    found = [
        (match.rank, Origin((header,), match.unit))
        for header in unnamed(table, matcher)
        for match in matcher.matches(table.written[header])[:1]
        if match.field == field
    ]
    return min(found, key=lambda pair: pair[0])[1] if found else None


def has_column(table: TextTable, matcher: HeaderMatcher, *fields: str) -> bool:
    """Whether any of these fields has one."""
    return any(column_of(table, matcher, each) for each in fields)


def is_settled(matcher: HeaderMatcher, *fields: str) -> bool:
    """Whether the settings already say how to read one of these, and name no layout."""
    settings = matcher.settings
    given = {*settings.columns, *settings.values, *settings.set, *settings.ruled}
    return settings.layout is None and not given.isdisjoint(fields)


def unnamed(table: TextTable, matcher: HeaderMatcher) -> list[str]:
    """The headers that neither the settings nor a layout have given to a field."""
    named = {
        table.find(name) for each in matcher.settings.columns.values() for name in as_list(each)
    }
    return [header for header in table.free_of(table.origins.values()) if header not in named]


def unknown(table: TextTable, matcher: HeaderMatcher) -> list[str]:
    """Those of them that name no field."""
    return [each for each in unnamed(table, matcher) if not matcher.matches(table.written[each])]


def headed(table: TextTable, matcher: HeaderMatcher, *entries: str) -> list[str]:
    """The headers that are in these lists of the languages, with or without a unit."""
    words = {*map(key, matcher.lexicon.words(*entries))}
    return [
        header
        for header in unnamed(table, matcher)
        if key(table.written[header]) in words
        or key(without_unit(table.written[header], matcher.lexicon)[0]) in words
    ]


def without_unit(header: str, lexicon: Lexicon) -> tuple[str, str | None]:
    """The name, and the unit of age or measure, in "End (h)" or "end_hours"."""
    name, remark = split_header(header)
    if remark is None and (parts := re.fullmatch(r"(.+)(?:_| (?=\w\w))([^\s_]+)", name)):
        name, remark = parts.groups()
    unit = lexicon.units.get(key(remark or "")) or lexicon.measures.get(key(remark or ""))
    return (name, unit) if unit else (header, None)


def one_unit(table: TextTable, matcher: HeaderMatcher, headers: Sequence[str]) -> str | None:
    """The unit that these columns share."""
    lexicon = matcher.lexicon
    stated = {
        without_unit(table.written[each], lexicon)[1] or unit_in(table.written[each], lexicon): each
        for each in headers
    }
    units = [unit for unit in stated if unit]
    if len(units) > 1:
        differing = ", but ".join(f"{shown(stated[unit])} says {unit}" for unit in units)
        raise Unreadable(f"Its units differ: {differing}. Bring them to one unit.")
    return next(iter(units), None)


def labels(headers: Sequence[str], lexicon: Lexicon) -> tuple[str, list[str]]:
    """What the headers share, and what tells each apart: "Life", and "A" and "B"."""
    names = [normalize("NFKC", without_unit(each, lexicon)[0]) for each in headers]
    token = r"[^\W\d_]+|\d+(?:[-./]\d+)*"
    if all(re.search(r"[\u3040-\ud7af]", each) for each in names):
        token = r"[\u3040-\ud7af]|[A-Za-z]+|\d+(?:[-./]\d+)*"
    words = [list(re.finditer(token, each)) for each in names]
    shortest = min(map(len, words))

    def shared(places: range) -> int:
        differing = (n for n, at in enumerate(places) if len({key(w[at][0]) for w in words}) > 1)
        return next(differing, len(places))

    first = shared(range(shortest))
    last = shared(range(-1, first - shortest - 1, -1))
    stem = " ".join(each[0] for each in [*words[0][:first], *words[0][len(words[0]) - last :]])
    own = [each[first : len(each) - last] for each in words]
    return stem, [
        name[each[0].start() : each[-1].end()] if each else ""
        for name, each in zip(names, own, strict=True)
    ]


def is_filled(table: TextTable, header: str) -> pl.Series:
    return ~table.text(header).is_in(_NOTHING).fill_null(True)


def holds_numbers(table: TextTable, header: str) -> bool:
    """Whether most of a column's first cells are numbers. An empty column holds none."""
    sample = table.text(header).head(5000)
    sample = sample.filter(~sample.is_in(_NOTHING).fill_null(True))
    return 2 * sample.str.contains(_NUMBER).sum() > len(sample)


def values(table: TextTable, header: str, matcher: HeaderMatcher) -> pl.Series:
    """A column's numbers, good enough to compare. The reading decides the decimal mark later."""
    cells = table.text(header)
    is_comma = not matcher.settings.decimal and numbers.proven_marks(cells)[","]
    found = numbers.parse_numbers(cells, "," if is_comma else matcher.settings.decimal or ".")
    return table.preferring_exact(header, found).alias(header)


def counts(table: TextTable, header: str) -> pl.Series:
    """A column's whole numbers from 0 up. An empty cell is 0, and any other is null."""
    cells = table.text(header).str.normalize("NFKC")
    # No count has decimals, so 1.250 and 1,250 are the same one.
    grouped = cells.str.extract(r"^([1-9][0-9]{0,2}(?:[., ][0-9]{3})+)$").str.replace_all(
        "[., ]", ""
    )
    found = grouped.cast(pl.Float64).fill_null(numbers.parse_numbers(cells, None))
    found = table.preferring_exact(header, found)
    found = found.set(((found < 0) | (found != found.round())).fill_null(False), None)
    return found.set(~is_filled(table, header), 0).alias(header)
