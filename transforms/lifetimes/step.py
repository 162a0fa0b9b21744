"""The step: listed lives and logged lives, on one clock for each cohort."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from transforms.frames.labels import folded
from transforms.frames.origin import ORIGIN
from transforms.lifetimes.ages import carry_on, in_one_unit, measure
from transforms.lifetimes.assets import asset_register, extras, with_asset_facts
from transforms.lifetimes.batches import deal
from transforms.lifetimes.clocks import Clocks
from transforms.lifetimes.listed import listed_lives
from transforms.lifetimes.log import Log, asset_events, clean_log, with_staleness
from transforms.lifetimes.log_notes import log_notes
from transforms.lifetimes.logged import logged_lives
from transforms.lifetimes.meters import read_meters
from transforms.lifetimes.positions import describe_logs, place_events
from transforms.lifetimes.selection import (
    choose,
    excluded_because,
    exclusions,
    matches,
    set_aside,
    unmatched_warnings,
)
from transforms.night import Findings, Night
from transforms.steps import analysis
from warehouse.catalogue import TABLES

_UNPUBLISHED = ("age_now", "forecast_from", "age_per_day", "stale", "dated", "criticality")
_IS_IGNORED = pl.col("event") == "ignore"


@dataclass(frozen=True)
class _Plant:
    """What is worked out once, for all batches."""

    night: Night
    events: pl.DataFrame
    sources: pl.DataFrame
    assets: pl.DataFrame
    exclusions: pl.DataFrame
    clocks: Clocks
    of_meters: Findings

    @classmethod
    def of(cls, night: Night) -> "_Plant":
        # Events are ordered to the second, so nothing finer may enter an age.
        events = night.records["events"].with_columns(pl.col("at").dt.truncate("1s"))
        sources, assets = describe_logs(events), asset_register(night)
        meters = read_meters(night.records["meters"])
        return cls(night, events, sources, assets, exclusions(night), *meters)


@dataclass(frozen=True)
class _Built:
    """One batch. Its listed lives come first in `lives`; `excluded` are those that were named."""

    lives: pl.DataFrame
    n_listed: int
    log: Log
    notes: list[pl.DataFrame]
    excluded: pl.DataFrame
    of_listed: Findings


@analysis(gives=["lives", "cohort_notes", "logs", "log_ends", "asset_events"])
def build_lives(night: Night) -> Findings:
    plant = _Plant.of(night)
    lifetimes, events, feeds, notes, excluded = [], [], [], [], []
    rejected = [*plant.of_meters.rejected]
    ignored = [
        plant.events.filter(_IS_IGNORED).select(*ORIGIN, why=pl.lit("had the event `ignore`")),
        *plant.of_meters.ignored,
    ]
    for built in _batches(plant):
        lifetimes.append(_lifetimes(built.lives))
        events.append(_with_plain_modes(asset_events(built.log, plant.assets, plant.clocks)))
        feeds.append(built.log.feeds.select("log", "cohort", "fails", "log_ends").unique())
        notes += log_notes(built.lives.slice(built.n_listed), built.log, night.as_of) + built.notes
        excluded += [built.excluded, built.log.excluded]
        rejected += built.of_listed.rejected
        ignored += [*built.of_listed.ignored, built.log.repeats]

    # The setting serves wear too. In a replay, the part that it names may be yet to come.
    worn = matches(night.records["wear"].select("cohort", "unit"), "unit", plant.exclusions)
    idle = [] if night.replay else unmatched_warnings(plant.exclusions, [*excluded, worn])
    return Findings(
        tables={
            "lives": pl.concat(lifetimes),
            "cohort_notes": _one_note_each(notes),
            "logs": with_staleness(plant.sources, pl.concat(feeds), night),
            "log_ends": pl.concat(feeds).select("cohort", "log_ends").unique(),
            "asset_events": pl.concat(events),
        },
        rejected=[frame for frame in rejected if not frame.is_empty()],
        ignored=[frame for frame in ignored if not frame.is_empty()],
        remarks=plant.of_meters.remarks,
        warnings=[*plant.of_meters.warnings, *idle],
    )


def lifetimes_in_batches(night: Night) -> Iterator[pl.DataFrame]:
    """The `lifetimes` of `build_lives` and nothing else, some whole cohorts at a time."""
    return (_lifetimes(built.lives) for built in _batches(_Plant.of(night)))


def _batches(plant: _Plant) -> Iterator[_Built]:
    records = plant.night.records
    known = pl.concat([records[kind]["cohort"].unique() for kind in ("lives", "events")])
    counting = plant.events.drop("log_starts", "delivered_on").remove(_IS_IGNORED)
    placed = place_events(counting, plant.assets, known)
    return (_build(plant, *batch) for batch in deal(placed, records["lives"]))


def _build(plant: _Plant, events: pl.DataFrame, records: pl.DataFrame) -> _Built:
    night, assets, clocks = plant.night, plant.assets, plant.clocks
    log = clean_log(events, plant.sources, plant.exclusions, night.as_of)
    logged = with_asset_facts(logged_lives(log.events), assets, night)

    listed, of_listed = listed_lives(with_asset_facts(records, assets, night), night, clocks)
    named = matches(listed.select("cohort", "unit").with_row_index(), "unit", plant.exclusions)
    listed = listed.with_columns(excluded=excluded_because(listed, named), stale=False)

    lives = pl.concat([listed, logged], how="diagonal_relaxed")
    lives, clock_notes = measure(lives, clocks)
    lives = set_aside(lives.with_columns(installed_on=pl.col("started_at").dt.date()), night)
    lives = carry_on(in_one_unit(lives, clocks), clocks, night.as_of)
    lives, sample_notes = choose(lives, night)
    return _Built(lives, listed.height, log, clock_notes + sample_notes, named, of_listed)


def _lifetimes(lives: pl.DataFrame) -> pl.DataFrame:
    failed = pl.col("status") == "failed"
    lives = lives.with_columns(pl.when(failed).then(pl.col("mode", "age_from")))
    columns = (*TABLES["lifetimes"].schema, *_UNPUBLISHED, *extras(lives))
    return _with_plain_modes(lives.select(columns))


def _with_plain_modes(frame: pl.DataFrame) -> pl.DataFrame:
    """In the results `all` stands for failure by any cause, so no mode can keep that name."""
    clashing = frame.select(pl.col("mode").unique()).filter(folded(pl.col("mode")) == "all")
    if clashing.is_empty():
        return frame
    return frame.with_columns(pl.col("mode").replace(clashing["mode"], "all (as recorded)"))


def _one_note_each(notes: list[pl.DataFrame]) -> pl.DataFrame:
    sentences = pl.concat(notes).drop_nulls("note")
    return sentences.group_by("cohort").agg(pl.col("note").str.join(" ")).sort("cohort")
