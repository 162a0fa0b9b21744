"""Snapshots: a row for each part and day. The last row gives the life, the first its entry age."""

import polars as pl

from transforms.frames.notes import counted
from transforms.records.formats.grid import ROW
from transforms.records.layouts.layout import Layout, with_layout, with_origins
from transforms.records.layouts.signs import column_of, has_column, headed
from transforms.records.tables.dates import holds_dates
from transforms.records.tables.headers import HeaderMatcher
from transforms.records.tables.table import Origin, TextTable
from transforms.records.vocabulary.languages import key

_PART = ("cohort", "unit", "asset", "position", "installed_on")
_age, _day, _runs = pl.col("age"), pl.col("observed_on"), pl.col("status") == "running"


def _with_day(table: TextTable, matcher: HeaderMatcher) -> TextTable | None:
    """Here a plain "Date" is the day of the snapshot. Whether they are snapshots shows later."""
    names = column_of(table, matcher, "unit") or column_of(table, matcher, "asset")
    if names is None:
        return None
    day = column_of(table, matcher, "observed_on")
    dates = (
        []
        if day or "observed_on" in matcher.settings.columns
        else headed(table, matcher, "shared.headers.date", "layouts.snapshot_day")
    )
    has_end = has_column(table, matcher, "age", "removed_on")
    if not (dates or (day and not has_end)):
        return table
    if not (matcher.settings.layout or _looks_daily(table, table.text(names.headers[0]), matcher)):
        return table
    day = day or next((Origin((each,)) for each in dates if holds_dates(table.text(each))), None)
    if day is None:
        return table
    # Without an age, the day of a failure is all that ends its life.
    return with_origins(table, observed_on=day, **({} if has_end else {"removed_on": day}))


def _looks_daily(table: TextTable, parts: pl.Series, matcher: HeaderMatcher) -> bool:
    """The parts recur, and nearly all their rows have one status."""
    status = column_of(table, matcher, "status")
    if status is None or not 0 < 2 * parts.n_unique() <= len(parts):
        return False
    statuses = table.text(status.headers[0])
    commonest = statuses.mode()[0]
    running = {"running", *matcher.fields["status"].spellings["running"]}
    flag = {key(name): pair for name, pair in matcher.fields["status"].flags.items()}.get(
        key(statuses.name)
    )
    is_running = key(commonest or "") in running or bool(flag)
    return is_running and statuses.ne_missing(commonest).sum() <= parts.n_unique()


def _condense(
    lives: pl.DataFrame, table: TextTable, matcher: HeaderMatcher
) -> tuple[pl.DataFrame, TextTable]:
    names = lives["unit"] if lives["unit"].count() else lives["asset"]
    is_named = matcher.settings.layout is not None
    if not is_named and (names.has_nulls() or 1.5 * names.hash().n_unique() > len(names)):
        return lives, table
    has_status = has_column(table, matcher, "status")
    if not lives["age"].count() and lives["installed_on"].count():
        days = (pl.coalesce("removed_on", _day) - pl.col("installed_on")).dt.total_days()
        rows = lives.with_columns(age=days.cast(pl.Float64), age_unit=pl.lit("d"))
    else:
        rows = lives
    # A row without a name is a part of its own.
    rows = rows.with_columns(alone=pl.when(names.is_null()).then(ROW)).sort(
        *_PART, "alone", "observed_on", "age", ~_runs, ROW
    )
    rows = rows.with_columns(is_first=pl.struct(*_PART, "alone").is_first_distinct())
    if not (is_named or _is_plain(rows, has_status)):
        return lives, table
    # A life ends where its counter starts again, or where a failed part runs on.
    begins = pl.col("is_first") | (_age < _age.shift() / 2) | (_runs & ~_runs.shift())
    rows = rows.with_columns(life=begins.fill_null(False).cum_sum())
    if has_status or (rows["status"] != "failed").any():
        # A failed part may stay in the list for days.
        rows = rows.filter(_runs | ((~_runs).cum_sum().over("life") == 1))
    entry = pl.min_horizontal(pl.coalesce("entry_age", _age).first().over("life"), _age)
    last = (
        rows.with_columns(
            entry_age=entry, removed_on=pl.when(~_runs).then(pl.coalesce("removed_on", _day))
        )
        .filter(pl.col("life").is_last_distinct())
        .sort(ROW)
    )
    text = (
        f"The rows are snapshots of {counted(last.height, 'part')}. A part's last row gives its "
        "life, and its first row its entry age. The rows before the last count as ignored."
    )
    return last.select(lives.columns), with_layout(table, LAYOUT.name, text)


def _is_plain(rows: pl.DataFrame, has_status: bool) -> bool:
    """Several lives under one name are no snapshots, and nor are the repairs of one machine."""
    later = rows.with_columns(
        step=_age.diff(), is_later=_day > _day.shift(), ran=_runs.shift()
    ).filter(~pl.col("is_first"))
    if 3 * later.height < rows.height or rows["count"].max() != 1 or rows["age_from"].count():
        return False
    step = pl.col("step")
    is_dated = (pl.col("is_later") & (step >= 0)).fill_null(False).mean() >= 0.9
    is_steady = ((step == step.median()) & (step > 0)).mean() >= 0.9
    is_steady &= pl.len() >= 2 * (rows.height - later.height)
    is_like = (
        (is_dated | is_steady) & (pl.col("ran").mean() >= 0.9)
        if has_status
        else is_steady & (pl.len() >= 10)
    )
    return bool(later.select(is_like).item())


LAYOUT = Layout(
    "snapshots", ("lives",), "a unit or an asset, which names the part", _with_day, _condense
)
