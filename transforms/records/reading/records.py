"""One file to typed records and rejected rows."""

from collections.abc import Iterator, Mapping

import polars as pl

from transforms.frames.notes import counted
from transforms.records.formats.grid import ROW
from transforms.records.kinds.kind import EXTRA, Field, Kind
from transforms.records.layouts import reshape
from transforms.records.reading.age_units import MIXED, check_measures, find_age_units
from transforms.records.reading.column_mapping import Origin, check_names, find_origins
from transforms.records.reading.fields import FieldReader, Parsed
from transforms.records.refusals import Undecided, Unreadable, refusing, shown
from transforms.records.result import REJECTED, Reading
from transforms.records.source_settings import SourceSettings
from transforms.records.tables.headers import HeaderMatcher
from transforms.records.tables.table import Table, check_one_table, find_table, open_grid
from transforms.records.vocabulary.lexicon import LEXICON

Fault = tuple[str, pl.Expr | pl.Series, str]
"""A field, the rows in which it is at fault, and why."""


def read_records(
    content: bytes, source: str, kind: Kind, settings: SourceSettings, timezone: str
) -> Reading:
    """The file's typed records and rejected rows. Raises `Refusal`, and nothing else."""
    with refusing(source):
        check_names(kind, settings)
        matcher = HeaderMatcher(kind, settings)
        table = find_table(open_grid(content, settings, matcher.score), matcher.score)
        table = reshape(table, matcher)
        origins = find_origins(table, matcher)
        reader = FieldReader(table, matcher, origins, timezone)
        parsed = _read_fields(reader, kind, source)
        check_measures(kind, origins, parsed)
        decisions = [*table.decisions, _mapping(kind, origins), *reader.decisions]
        typed = pl.DataFrame({name: each.values for name, each in parsed.items()})
        if kind.implied and kind.implied[0] not in {*origins, *settings.set}:
            name, rows, word = kind.implied
            if implying := typed.filter(rows).height:
                typed = typed.with_columns(
                    pl.when(rows).then(pl.lit(word)).otherwise(name).alias(name)
                )
                decisions.append(f"But {word}, as they have no end: {counted(implying, 'row')}.")
        faults = [*_faults(kind, origins, parsed)]
        if "age_unit" in parsed:
            units, is_mixed, said = find_age_units(kind, origins, parsed, settings)
            typed, decisions = typed.with_columns(age_unit=units), decisions + said
            faults.insert(0, (next(f.name for f in kind.fields if f.with_unit), is_mixed, MIXED))
        typed = typed.with_columns(table.rows, *_extras(table, origins))
        rejected, is_sound = _reject(typed, faults, ~reader.skipped, origins, parsed)
        check_one_table(table, rejected[ROW], matcher.score)

        is_dated = typed[kind.dated_by].is_not_null() if kind.dated_by else reader.skipped
        extras = [name for name in typed.columns if name.startswith(EXTRA)]
        return Reading(
            records=typed.filter(is_sound | (reader.skipped & is_dated)).select(
                *map(pl.selectors.by_name, [*kind.schema, *extras])
            ),
            rejected=pl.concat([table.rejected, rejected]).sort(ROW),
            rows_read=typed.height + table.rejected.height + table.rows_ignored,
            rows_ignored=table.rows_ignored + int((reader.skipped & ~is_dated).sum()),
            headers=tuple(table.headers),
            decisions=tuple(decisions),
            remnants=typed.filter(~is_sound).select(*kind.wholes, ROW).drop_nulls(kind.wholes[0])
            if kind.wholes
            else None,
        )


def _read_fields(reader: FieldReader, kind: Kind, source: str) -> dict[str, Parsed]:
    """Reads on after a doubt, so that one refusal asks for all that is needed."""
    parsed, doubts = {}, []
    switch, word = kind.ignored or (None, None)
    for field in sorted(LEXICON.fields(kind), key=lambda each: each.name != switch):
        try:
            parsed[field.name] = reader.read(field)
        except Unreadable as doubt:
            doubts.append(doubt)
        else:
            if field.name == switch:
                reader.skipped = parsed[field.name].values.eq_missing(word)
    if doubts:
        raise Undecided(source, doubts)
    return parsed


def _mapping(kind: Kind, origins: Mapping[str, Origin]) -> str:
    """ "Columns: asset = "Equipment", at = "Date" + "Time", cost." """
    said = []
    for field in LEXICON.fields(kind):
        if origin := origins.get(field.name):
            parts = [shown(header) for header in origin.headers]
            for index, clock in enumerate(origin.clocks):
                parts[index] += f" + {shown(clock)}" if clock else ""
            joined = (" or else " if origin.clocks else " + ").join(parts)
            said.append(field.name if joined == shown(field.name) else f"{field.name} = {joined}")
    return f"Columns: {', '.join(said)}."


def _extras(table: Table, origins: Mapping[str, Origin]) -> list[pl.Series]:
    taken = {header for origin in origins.values() for header in origin.all_headers}
    return [table.text(each).alias(EXTRA + each) for each in table.headers if each not in taken]


def _faults(
    kind: Kind, origins: Mapping[str, Origin], parsed: Mapping[str, Parsed]
) -> Iterator[Fault]:
    for field in LEXICON.fields(kind):
        yield field.name, parsed[field.name].is_unreadable, parsed[field.name].reason
        if field.required or field.reject_empty:
            yield (
                field.name,
                pl.col(field.name).is_null(),
                f"The row has no {field.name}. Fill it in.",
            )
        yield from _limits(field)
    for check in kind.checks:
        yield check.column, check.is_bad, check.reason
    if kind.one_of:
        wholes = [pl.all_horizontal(pl.col(names).is_not_null()) for names in kind.one_of]
        is_lacking = ~pl.any_horizontal(*wholes, *([] if kind.excused is None else [kind.excused]))
        options = [names for names in kind.one_of if set(names) <= origins.keys()] or kind.one_of
        needs = ", nor ".join(" and ".join(names) for names in options)
        for name in options[0]:
            yield (
                name,
                is_lacking & pl.col(name).is_null(),
                f"The row gives no {needs}. Fill that in.",
            )


def _limits(field: Field) -> Iterator[Fault]:
    value = pl.col(field.name)
    for limit, holds, words in (
        (field.above, value.gt, "above"),
        (field.at_least, value.ge, "at least"),
        (field.below, value.lt, "below"),
        (field.at_most, value.le, "at most"),
    ):
        if limit is not None:
            cause = f"must be {words} {limit:,g}"
            cause = "cannot be negative" if (words, limit) == ("at least", 0) else cause
            yield field.name, ~holds(limit), f"The {field.name} {cause}. Correct the cell."


def _reject(
    typed: pl.DataFrame,
    faults: list[Fault],
    is_sound: pl.Series,
    origins: Mapping[str, Origin],
    parsed: Mapping[str, Parsed],
) -> tuple[pl.DataFrame, pl.Series]:
    """One rejected row for the first fault of each row that has any, and which rows have none."""
    masks = typed.with_columns(
        is_bad.alias(f"{index}?") for index, (_, is_bad, _) in enumerate(faults)
    )
    parts = [pl.DataFrame(schema=REJECTED)]
    for index, (name, _, reason) in enumerate(faults):
        is_bad = masks[f"{index}?"].fill_null(False) & is_sound
        if is_bad.any():
            is_sound = is_sound & ~is_bad
            raw = parsed[name].raw.filter(is_bad) if name in parsed else None
            header = origins[name].headers[0] if name in origins else name
            rows = pl.DataFrame({ROW: typed[ROW].filter(is_bad), "column_name": header, "raw": raw})
            parts.append(rows.with_columns(reason=pl.lit(reason)).cast(REJECTED))
    return pl.concat(parts), is_sound
