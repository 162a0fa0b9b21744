"""What a reading has taken for granted, and whether the file itself casts doubt on it."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import polars as pl

from transforms.frames.notes import counted
from transforms.records.formats.grid import ROW
from transforms.records.kinds.kind import EXTRA, extra_columns
from transforms.records.reading.words import choices, question_of_meaning
from transforms.records.refusals import BLANK, listed, setting, shown
from transforms.records.result import Assumption
from transforms.records.tables.headers import HeaderMatcher
from transforms.records.tables.table import Origin, TextTable
from transforms.records.vocabulary.languages import key
from transforms.records.vocabulary.lexicon import WordedField

_MOST_CODES = 12
_UNLIKELY = math.log(20)
"""A pattern that chance would give less than once in twenty files is worth a warning."""


def all_failed(
    field: WordedField,
    table: TextTable,
    records: pl.DataFrame,
    origins: Mapping[str, Origin],
    matcher: HeaderMatcher,
    source: str,
) -> Assumption:
    """For a file that has no column of statuses or events."""
    settings, is_list = matcher.settings, field.name == "status"
    text = "Every row is taken as a failure"
    confirm = (setting("set", {**settings.set, field.name: field.default}),)

    def doubt(why: str, cure: Sequence[str] = (), column: str | None = None) -> Assumption:
        said = Assumption("all_failed", f"{text}, though {why}", True, confirm, (*cure,), column)
        return replace(said, spoils="survivors") if is_list else said

    if field.name in settings.columns:
        return Assumption("all_failed", f"{text}, as resurs.toml names no {field.name}.")
    for header in _like_keywords(table, records, origins, field, matcher):
        cells = table.text(header)
        values = listed(sorted(cells.drop_nulls().head(10_000).unique()), 6)
        why = (
            f"the column {shown(header)} looks like a status. It holds {values}. "
            f'In place of a "{BLANK}" stands {choices(field)}.'
        )
        return doubt(why, question_of_meaning(cells, field, settings).lines, header)
    if is_list and (rows := _tied_at_the_end(records)) and table.layout == "rows":
        header = origins["age"].headers[0]
        cells = table.text(header).filter(table.rows.is_in(rows)).unique().sort()
        ended = "|".join(cells.str.escape_regex())
        rule = {"when": {header: f"^(?:{ended})$"}, "set": {"status": "running"}}
        why = f"{len(rows):,} rows share the greatest age, as survivors do when a test ends."
        rules = [*(each.model_dump() for each in settings.rules), rule]
        return doubt(why, [setting("rules", rules)], header)
    other_work = matcher.lexicon.pattern("patterns.not_only_failures")
    if not is_list and re.search(other_work, PurePosixPath(source).stem.lower()):
        why = "the file's name speaks of other work too. If they are planned changes, say so."
        return doubt(why, [setting("set", {**settings.set, field.name: "replaced"})])
    return Assumption(
        "all_failed", f"{text}, since no column gives the {field.name}.", False, confirm
    )


def _like_keywords(
    table: TextTable,
    records: pl.DataFrame,
    origins: Mapping[str, Origin],
    field: WordedField,
    matcher: HeaderMatcher,
) -> Iterator[str]:
    """The unread columns that are headed like the field, and hold a few values.

    In a list of lives whose language is not known, any column of two words may be the status.
    """
    age = origins.get("age") if field.name == "status" else None
    is_foreign = age and age.is_named and not (age.unit or matcher.matches(age.headers[0]))
    states = {*map(key, matcher.lexicon.words("cells.order_states"))}
    for header in table.headers:
        name = table.written[header]
        is_known = any(each.field == field.name for each in matcher.matches(name))
        is_hinted = re.search(field.doubt_hint or "(?!)", key(name))
        if EXTRA + header in records.columns and (is_known or is_hinted or is_foreign):
            values = {*map(key, table.text(header).drop_nulls().head(10_000).unique())}
            is_few = (not is_known) < len(values) <= _MOST_CODES and not values <= states
            is_pair = len(values) == 2 < records.height and all(
                v.isalpha() and v[3:] for v in values
            )
            if is_few if is_known or is_hinted else is_pair:
                yield header


def _tied_at_the_end(lives: pl.DataFrame) -> list[int]:
    """The rows at the greatest age, if that is far commoner than any other."""
    if lives["age_from"].count() or lives["count"].max() != 1 or not lives["age"].count():
        return []
    is_last = pl.col("age") == pl.col("age").max()
    last, others = lives.filter(is_last), lives.filter(~is_last)["age"]
    if last.height < max(3, lives.height / 5) or others.is_empty():
        return []
    return (
        last[ROW].to_list()
        if last.height >= 3 * int(others.unique_counts().to_numpy().max())
        else []
    )


def repairs_as_lives(lives: pl.DataFrame, matcher: HeaderMatcher) -> Iterator[Assumption]:
    """A machine's repairs stand at rising ages, and its last row tells how long it was watched."""
    name = "unit" if lives["unit"].count() else "asset"
    is_plain = not any(lives[each].count() for each in ("installed_on", "entry_age", "age_from"))
    names = lives[name].drop_nulls()
    if matcher.settings.layout or not is_plain or names.hash().n_unique() == len(names):
        return
    age, runs = pl.col("age"), pl.col("status") == "running"
    machines = (
        lives.drop_nulls([name, "age"])
        .group_by("cohort", "asset", "unit", "position")
        .agg(
            n=pl.len(),
            n_running=runs.sum(),
            runs_longest=age.filter(runs).min() >= age.max(),
            rises=(age.diff() >= 0).all(),
            fails=(~runs).any(),
        )
        .filter(pl.col("n") > 1, "fails")
    )
    watched = machines.filter(pl.col("n_running") > 0)
    if watched.height:
        is_like = (watched["n_running"] == 1).all() and watched["runs_longest"].all()
        evidence = watched["n"].log().sum() if is_like else 0
    else:
        is_like = name == "unit" and machines["rises"].all() and not lives["age"].is_sorted()
        evidence = sum(math.lgamma(n + 1) for n in machines["n"]) if is_like else 0
    if evidence > _UNLIKELY:
        yield Assumption(
            "repairs",
            f"Each row is taken as the life of a new part. But the ages of each {name} rise like "
            f"the repairs of one machine ({counted(int(machines['n'].sum()), 'row')}). "
            "If they are repairs, move the file to inbox/events/, and withdraw this one with "
            "`resurs forget`.",
            is_doubtful=True,
            confirm=(setting("layout", "rows"),),
            spoils="repairs",
        )


def points_as_one(readings: pl.DataFrame, matcher: HeaderMatcher) -> Iterator[Assumption]:
    """Several readings of a part at one moment are mostly those of several points."""
    extras = extra_columns(readings)
    columns = matcher.settings.columns
    if readings["point"].count() or "point" in columns or not extras:
        return
    moment = ["cohort", "unit", "asset", "position", "at", "age"]
    n_moments = readings.n_unique(moment)
    if n_moments > 0.7 * readings.height:
        return
    for name in sorted(extras, key=lambda each: readings[each].n_unique()):
        is_reused = readings.n_unique(["unit", name]) <= readings.height / 2
        if is_reused and readings.n_unique([*moment, name]) >= 0.95 * readings.height:
            header = name.removeprefix(EXTRA)
            confirm, cure = ((setting("columns", {**columns, "point": h}),) for h in ("", header))
            text = (
                "The readings of a part are taken as those of one point, though it has several at "
                f"a time, and the column {shown(header)} tells them apart."
            )
            yield Assumption("points", text, True, confirm, cure, header)
            return


def idle_settings(
    idle_set: Sequence[str], origins: Mapping[str, Origin], matcher: HeaderMatcher
) -> Iterator[Assumption]:
    """The settings of the reading that change nothing in this file."""
    settings, kind = matcher.settings, matcher.kind

    def idle(name: str, why: str, *cure: str) -> Assumption:
        text = f"`{name}` in resurs.toml has no effect: {why}"
        return Assumption("no_effect", text, True, (), cure, name)

    for name in idle_set:
        value, mapped = settings.set[name], settings.values.get(name, {})
        default = matcher.fields[name].default
        if (name, value) == kind.ignored or value in (default, *mapped.values()):
            continue  # A net for what later exports may bring.
        why = f"every row has its {name} from its own cell, `values` or `rules`."
        if default in mapped.values():
            changed = {old: value if new == default else new for old, new in mapped.items()}
            why += " Say what you mean under `values`."
            yield idle(f"set.{name}", why, setting(f"values.{name}", changed))
        else:
            yield idle(f"set.{name}", f"{why} Delete it.")
    for name in settings.values:
        if name not in origins and name not in settings.set:
            why = f'no column is known as {name}. Name one in place of "{BLANK}".'
            yield idle(f"values.{name}", why, setting("columns", {**settings.columns, name: BLANK}))
    if settings.downtime_unit and "downtime_h" not in origins:
        why = "no column is known as the downtime."
        cure = [setting("columns", {**settings.columns, "downtime_h": BLANK})]
        yield idle("downtime_unit", why, *(cure if "downtime_h" in matcher.fields else []))
    if (
        settings.age_unit
        and kind.name not in ("lives", "wear")
        and not any(matcher.fields[name].with_unit for name in origins)
    ):
        yield idle("age_unit", "the file has no ages. Delete it.")
    if settings.negative_ages and kind.name != "lives":
        yield idle("negative_ages", "it is for a list of lives. Delete it.")
