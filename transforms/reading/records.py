"""One file to typed records and rejected rows."""

from typing import get_args

import polars as pl

from transforms.kinds.kind import EXTRA, Field, Kind
from transforms.reading.result import REJECTED, Reading, Refusal
from transforms.settings import AgeUnit, SourceSettings


def read_records(
    content: bytes, source: str, kind: Kind, settings: SourceSettings, timezone: str
) -> Reading:
    """The file's typed records and rejected rows. Raises `Refusal`, and nothing else."""
    try:
        text = pl.read_csv(content, infer_schema=False)
    except pl.exceptions.PolarsError as error:
        raise Refusal(f"{source} is not a table: {error}") from error
    headers = tuple(text.columns)
    text = text.select(pl.all().str.strip_chars().replace("", None))
    text = text.with_row_index("source_row", 2).filter(
        pl.any_horizontal(pl.exclude("source_row").is_not_null())
    )
    found, unit = _match(headers, kind)
    needs = [tuple(each.name for each in kind.fields if each.required)]
    for options in (needs, kind.one_of or needs):
        if not any(set(option) <= found.keys() for option in options):
            raise Refusal(f"{source} needs the columns {', '.join(options[0])}.")
    raw = {
        each.name: pl.col(found[each.name]) if each.name in found else pl.lit(None, pl.String)
        for each in kind.fields
    }
    typed = text.select(
        *(_typed(raw[each.name], each, each.name in found) for each in kind.fields),
        *(cells.alias(f"raw:{name}") for name, cells in raw.items()),
        *(pl.col(each).alias(EXTRA + each) for each in headers if each not in found.values()),
        age_unit=pl.lit(unit or settings.age_unit, pl.String),
        source_row=pl.col("source_row").cast(pl.Int64),
    )
    faults = [fault for each in kind.fields for fault in _faults(each)]
    faults += [(each.column, each.is_bad, each.reason) for each in kind.checks]
    if kind.one_of:
        whole = [pl.all_horizontal(pl.col(each).is_not_null()) for each in kind.one_of]
        faults.append((kind.one_of[0][0], ~pl.any_horizontal(whole), "The cell is empty."))
    typed = typed.with_columns(
        fault=pl.coalesce(
            pl.when(is_bad).then(
                pl.struct(column_name=pl.lit(name), raw=f"raw:{name}", reason=pl.lit(reason))
            )
            for name, is_bad, reason in faults
        )
    )
    is_sound = pl.col("fault").is_null()
    rejected = typed.filter(~is_sound).select("source_row", "fault").unnest("fault")
    records = typed.filter(is_sound).select(*kind.schema, pl.selectors.starts_with(EXTRA))
    ignored = (records["event"] == "ignore").sum() if "event" in records.columns else 0
    return Reading(records, rejected.cast(REJECTED), text.height, int(ignored), headers, ())


def _match(headers: tuple[str, ...], kind: Kind) -> tuple[dict[str, str], str | None]:
    found, age_unit = {}, None
    for each in kind.fields:
        for unit in (None, *(get_args(AgeUnit) if each.with_unit else ())):
            header = f"{each.name}_{unit}" if unit else each.name
            if header in headers:
                found[each.name], age_unit = header, unit or age_unit
    return found, age_unit


def _typed(cells: pl.Expr, field: Field, is_present: bool) -> pl.Expr:
    if field.default is not None and not (is_present and field.reject_empty):
        cells = cells.fill_null(str(field.default))
    if field.type == "word":
        words = {w.lower(): key for key, more in field.words.items() for w in (key, *more)}
        cells = cells.str.to_lowercase().replace_strict(words, default=None)
    elif field.type in ("number", "integer"):
        cells = cells.cast(pl.Float64 if field.type == "number" else pl.Int64, strict=False)
        cells = pl.when(cells.is_finite()).then(cells)
    elif field.type in ("date", "datetime"):
        cells = pl.coalesce(
            cells.str.replace("T", " ").str.to_datetime(f"%Y-%m-%d{clock}", strict=False)
            for clock in ("", " %H:%M", " %H:%M:%S%.f")
        ).cast(pl.Date if field.type == "date" else pl.Datetime("us"))
    return cells.alias(field.name)


def _faults(field: Field) -> list[tuple[str, pl.Expr, str]]:
    value, raw = pl.col(field.name), pl.col(f"raw:{field.name}")
    faults = [(value.is_null() & raw.is_not_null(), f"This is not a valid {field.type}.")]
    if field.required or field.reject_empty:
        faults.append((value.is_null(), "The cell is empty."))
    for limit, holds, words in (
        (field.above, value.gt, "above"),
        (field.at_least, value.ge, "at least"),
        (field.below, value.lt, "below"),
        (field.at_most, value.le, "at most"),
    ):
        if limit is not None:
            faults.append((~holds(limit), f"It must be {words} {limit:g}."))
    return [(field.name, *fault) for fault in faults]
