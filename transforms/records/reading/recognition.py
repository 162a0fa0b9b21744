"""Which kind of input a file is, judged by its headers and its first rows."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import PurePath

import polars as pl

from transforms.records.formats.grid import HEAD_ROWS, HeaderScore, find_header, is_figure
from transforms.records.kinds import KINDS
from transforms.records.kinds.kind import Kind
from transforms.records.layouts import reshape
from transforms.records.layouts.signs import column_of, headed, holds_numbers
from transforms.records.refusals import KindInDoubt, Unreadable, WrongEncoding, listed, refusing
from transforms.records.source_settings import SourceSettings
from transforms.records.tables.dates import holds_dates, take_apart
from transforms.records.tables.headers import HeaderMatcher
from transforms.records.tables.numbers import parse_numbers
from transforms.records.tables.table import TextTable, find_table, open_grid
from transforms.records.vocabulary.languages import key
from transforms.records.vocabulary.lexicon import COMMON

HEAD_BYTES = 1 << 20
"""As much of a text file as `recognise` needs."""


def open_table(content: bytes, name: str, kind: Kind, settings: SourceSettings) -> TextTable:
    """The file's table of text, also if none of its headers is known. Raises `Refusal`."""
    score = _score_of([kind], settings)
    with refusing(name):
        return find_table(open_grid(content, settings, score), score, settings.layout)


def recognise(content: bytes, name: str) -> Kind:
    """The one kind that the file plainly is, or a `Refusal`. Text may be cut at a line's end."""
    score = _score_of(KINDS.values(), SourceSettings())
    with refusing(name):
        table = _first_rows(content, score)
        lexicon = table.lexicon
        matchers = {kind: HeaderMatcher(KINDS[kind], SourceSettings(), lexicon) for kind in KINDS}
        has_dates = any(holds_dates(table.text(each)) for each in table.headers[:100])
        fits = {
            kind: _signal_fit(each.kind, table)
            if each.kind.is_digested
            else _fit(each, table, has_dates)
            for kind, each in matchers.items()
        }
        fits |= _of_plans(table, name, matchers, fits)
        best = [kind for kind, fit in fits.items() if fit == max(fits.values()) > 0]
        why = f"fit {' and '.join(best)} alike." if best else "fit no kind of input."
        if len(best) == 1:
            best, why = _with_rivals(best[0], table, matchers)
    if len(best) == 1:
        return KINDS[best[0]]
    raise KindInDoubt(f"{name}: Its columns {listed(table.headers)} {why}", best)


def _score_of(kinds: Collection[Kind], settings: SourceSettings) -> HeaderScore:
    matchers = [HeaderMatcher(kind, settings) for kind in kinds if not kind.is_digested]
    return lambda row: max((each.score(row) for each in matchers), default=(0, 0))


def _first_rows(content: bytes, score: HeaderScore) -> TextTable:
    """An unclear encoding is a question for the reading. The headers may be plain all the same."""
    try:
        grid = open_grid(content, SourceSettings(), score, any_will_do=True)
    except WrongEncoding:
        grid = open_grid(content, SourceSettings(encoding="latin-1"), score)
    rows = grid.head()
    titles = find_header(rows, score)[0] if rows else 0
    return find_table(replace(grid, cells=grid.cells.slice(titles, 5 * HEAD_ROWS)), score)


def _fit(matcher: HeaderMatcher, table: TextTable, has_dates: bool) -> float:
    """A point for each known column, half more for its own name, and less for each that lacks."""
    kind, header = matcher.kind, list(table.written.values())
    known, laid_out = matcher.fields_in(header), _laid_out(table, matcher)
    matches = [match for cell in header for match in matcher.matches(cell)[:1]]
    own = {match.field for match in matches if match.rank == 0}
    known |= laid_out
    missing = matcher.missing(known)
    is_log = has_dates and missing == [kind.dated_by]
    is_plain = not missing and (own or laid_out or any(match.unit for match in matches))
    if len(known) < 2 and not (is_log or is_plain):
        return 0
    # A log's dates may stand under any header, and a kind without dates is seldom full of them.
    unexplained = has_dates and not any(each.type in ("date", "datetime") for each in kind.fields)
    lacking = 0.5 if is_log or missing == ["limit"] else 2 * len(missing)
    needed = sum(each.required for each in kind.fields if each.name in known)
    return len(known) + len(own) / 2 + needed / 4 - lacking - 1.5 * unexplained


def _laid_out(table: TextTable, matcher: HeaderMatcher) -> set[str]:
    """The fields that a plain layout of this kind would give."""
    try:
        reshaped = reshape(table, matcher)
    except Unreadable as doubt:
        return {"age", "age_from"} if doubt.topic == "maybe_intervals" else set()
    is_by_age = any(each.topic == "by_age" for each in reshaped.assumptions)
    if is_by_age and not _has_words_of_a_log(table, reshaped, matcher):
        return set()
    if matcher.kind.name == "meters" and reshaped.layout != "rows":
        return set(reshaped.origins) if reshaped.origins["reading"].unit else set()
    return set(reshaped.origins)


def _has_words_of_a_log(table: TextTable, reshaped: TextTable, matcher: HeaderMatcher) -> bool:
    """Ages with repairs or installations are events, and ages with failures alone are lives."""
    spellings, event = matcher.fields["event"].spellings, reshaped.origins.get("event")
    words = {each for word in ("repaired", "installed") for each in (word, *spellings[word])}
    return event is not None and not words.isdisjoint(
        map(key, table.text(event.headers[0]).drop_nulls())
    )


def _of_plans(
    table: TextTable, name: str, matchers: Mapping[str, HeaderMatcher], fits: Mapping[str, float]
) -> dict[str, float]:
    """Stops and changes need so little that any log has it. So they need a sign of their own."""
    headers = list(table.written.values())
    of_log = matchers["events"].fields_in(headers)
    is_log = not of_log.isdisjoint({"event", "position", "event_id", "cost"})
    changes, stops = matchers["changes"], matchers["stops"]
    is_change = not (is_log or changes.missing(changes.fields_in(headers)))
    found = {"changes": fits["changes"] if is_change else 0, "stops": 0}
    dates = column_of(table, stops, "at")
    others = max(fit for kind, fit in fits.items() if kind != "stops")
    sign = stops.lexicon.pattern("patterns.planned_stop")
    is_named = any(re.search(sign, key(each)) for each in (PurePath(name).stem, *headers))
    if dates and holds_dates(table.text(dates.headers[0])) and not is_log and "mode" not in of_log:
        is_ahead = _lie_ahead(table.text(dates.headers[0]))
        if is_ahead or (is_named and "asset" not in of_log):
            found["stops"] = max(others, 0) + 1
        elif is_named and "downtime_h" not in of_log:
            found["stops"] = others
    return found


def _lie_ahead(cells: pl.Series) -> bool:
    days = take_apart(cells).parts.select(pl.coalesce("fixed", pl.min_horizontal("dmy", "mdy")))
    return 2 * (days.to_series() > datetime.now()).sum() > days.height


def _with_rivals(
    best: str, table: TextTable, matchers: Mapping[str, HeaderMatcher]
) -> tuple[list[str], str]:
    """The kinds that the file may be, where the best fit alone would be a guess, and why."""
    known = matchers[best].fields_in(list(table.written.values()))

    def cells(kind: str, field: str) -> pl.Series | None:
        origin = column_of(table, matchers[kind], field)
        return table.text(origin.headers[0]) if origin else None

    if best == "lives" and known <= {"asset", "age", "cohort", "installed_on"}:
        machines, age = cells("lives", "asset"), cells("lives", "age")
        says_failure = age is not None and age.name in headed(
            table, matchers["lives"], "layouts.failure_ages"
        )
        if machines is not None and machines.is_unique().all() and not says_failure:
            return ["assets", "lives"], (
                "name each machine once, and no failure. It may be a register of assets, "
                "or lives that all ended in failure."
            )
    readings = cells("wear", "value")
    if best == "events" and readings is not None and holds_numbers(table, readings.name):
        return ["events", "wear"], "may be events, or readings of wear."
    if best == "wear" and known == {"asset"}:
        return ["meters", "wear"], "may be readings of meters, or of wear."
    if best == "meters":
        machines, readings = cells("meters", "asset"), cells("meters", "reading")
        if machines is not None and readings is not None and not _keep_order(machines, readings):
            return ["events", "meters"], "may be events or meters. A counter would only rise."
    return [best], ""


def _keep_order(machines: pl.Series, readings: pl.Series) -> bool:
    frame = pl.DataFrame({"machine": machines, "reading": parse_numbers(readings, None)})
    steps = frame.drop_nulls().select(pl.col("reading").diff().over("machine")).to_series()
    return min((steps > 0).sum(), (steps < 0).sum()) <= 0.2 * steps.count()


def _signal_fit(kind: Kind, table: TextTable) -> float:
    """A table is a signal if it has such a clock, or if it is numbers alone and nothing else."""
    clocks = {key(name) for each in COMMON.fields(kind) for name in (each.name, *each.aliases)}
    if any(key(cell) in clocks for cell in table.headers):
        return 3
    cells = [
        cell for each in table.headers for cell in table.text(each).head(HEAD_ROWS).drop_nulls()
    ]
    return 0.1 if sum(map(is_figure, cells)) > 0.95 * len(cells) else 0
