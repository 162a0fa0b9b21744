"""The step: listed lives and logged lives, on one clock for each cohort."""

import polars as pl

from transforms.labels import folded
from transforms.lives.ages import carry_on, in_one_unit, measure
from transforms.lives.assets import asset_register, extras, with_asset_facts
from transforms.lives.listed import listed_lives
from transforms.lives.log import asset_events, clean_log
from transforms.lives.log_notes import log_notes
from transforms.lives.logged import logged_lives
from transforms.lives.meters import read_meters
from transforms.lives.sample import (
    choose,
    excluded_because,
    exclusions,
    matches,
    set_aside,
    unmatched_warnings,
)
from transforms.night import Findings, Night
from warehouse.catalogue import TABLES

_UNPUBLISHED = ("age_now", "forecast_from", "age_per_day", "stale", "dated", "criticality")


def build_lives(night: Night) -> Findings:
    assets, keys = asset_register(night), exclusions(night)
    clocks, of_meters = read_meters(night.records["meters"])
    log = clean_log(night, assets, keys)
    logged = with_asset_facts(logged_lives(log.events), assets, night)

    records = with_asset_facts(night.records["lives"], assets, night)
    listed, of_listed = listed_lives(records, night, clocks)
    named = matches(listed.select("cohort", "unit").with_row_index(), "unit", keys)
    listed = listed.with_columns(excluded=excluded_because(listed, named), stale=False)

    lives = pl.concat([listed, logged], how="diagonal_relaxed")
    lives, clock_notes = measure(lives, clocks)
    lives = set_aside(lives.with_columns(installed_on=pl.col("started_at").dt.date()), night)
    lives = carry_on(in_one_unit(lives, clocks), clocks, night.as_of)
    lives, sample_notes = choose(lives, night)
    notes = [
        *log_notes(lives.slice(listed.height), log, night.as_of),
        *clock_notes,
        *sample_notes,
    ]

    # The setting serves wear too. In a replay, the part that it names may be yet to come.
    worn = matches(night.records["wear"].select("cohort", "unit"), "unit", keys)
    idle = [] if night.replay else unmatched_warnings(keys, [named, log.excluded, worn])
    return Findings(
        tables={
            "lifetimes": _lifetimes(lives),
            "cohort_notes": _one_note_each(notes),
            "logs": log.sources,
            "asset_events": _with_plain_modes(asset_events(log, assets, clocks)),
        },
        rejected=_filled(*of_listed.rejected, *of_meters.rejected),
        ignored=_filled(*of_listed.ignored, *log.ignored, *of_meters.ignored),
        remarks=of_meters.remarks,
        warnings=[*of_meters.warnings, *idle],
    )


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


def _filled(*frames: pl.DataFrame) -> list[pl.DataFrame]:
    return [frame for frame in frames if not frame.is_empty()]
