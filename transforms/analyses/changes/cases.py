"""The comparisons that the recorded changes call for, and the names in them that match nothing."""

import polars as pl

from transforms.analyses.changes.reach import Reach
from transforms.analyses.fits.batches import ALL
from transforms.frames.labels import COHORT_KEY, folded
from transforms.frames.notes import join_notes, note_if
from transforms.night import Night

_mode, _asset = pl.col("mode"), pl.col("asset")


def plan_cases(changes: pl.DataFrame, night: Night) -> pl.DataFrame:
    """A row for each change and mode that `is_asked`, and for mode `all`, which forecasts need."""
    known = _known_names(changes, night)
    spelt = known.group_by("cohort_key").agg(spelt=pl.min("cohort"))
    machines = known.select("cohort_key", asset_key=folded(_asset))
    strangers = (
        changes.drop_nulls("asset")
        .join(machines, on=("cohort_key", "asset_key"), how="anti")
        .group_by("made")
        .agg(stranger=_asset.min())
    )
    described = (
        changes.sort("day", "applies_to", "source")
        .group_by("made")
        .agg(
            pl.first("change", "cohort", "cohort_key", "applies_to", "source"),
            changed_on=pl.first("day").dt.date(),
            on_some=_asset.is_not_null().all(),
        )
        .join(spelt, on="cohort_key", how="left")
        .join(strangers, on="made", how="left")
        .with_columns(cohort=pl.coalesce("spelt", "cohort"))
    )
    mode = pl.when(folded(_mode) != ALL).then(_mode).otherwise(pl.lit(ALL))
    asked = changes.select("made", mode=mode, is_asked=True)
    modes = pl.concat([asked, described.select("made", mode=pl.lit(ALL), is_asked=False)])
    seen = known.select("cohort_key", mode_key=folded(_mode), is_seen=True).unique()
    cases = (
        modes.group_by("made", "mode")
        .agg(pl.any("is_asked"))
        .join(described, on="made")
        .with_columns(mode_key=folded(_mode))
        .join(seen, on=("cohort_key", "mode_key"), how="left")
        .with_columns(fault=_fault())
    )
    return night.with_settings(cases, "confidence", "installed_since")


def _known_names(changes: pl.DataFrame, night: Night) -> pl.DataFrame:
    lives = night.table("lives").select("cohort", "asset", "mode")
    wear = night.records["wear"].select("cohort", "asset")
    names = pl.concat([lives, wear], how="diagonal").unique().with_columns(COHORT_KEY)
    return names.join(changes, on="cohort_key", how="semi")


def _fault() -> pl.Expr:
    no_cohort = 'No life or wear reading has the cohort "{}". Check its spelling.'
    no_asset = 'No part of "{}" is on the asset "{}". Check its spelling.'
    no_mode = 'No part of "{}" has failed with the mode "{}". Check its spelling.'
    return pl.coalesce(
        note_if(pl.col("spelt").is_null(), pl.format(no_cohort, "cohort")),
        join_notes(
            pl.format(no_asset, "cohort", "stranger"),
            note_if(
                (_mode != ALL) & pl.col("is_seen").is_null(), pl.format(no_mode, "cohort", _mode)
            ),
        ),
    )


def with_neighbours(cases: pl.DataFrame, found: Reach) -> pl.DataFrame:
    """Adds the names of a `twin` made on the same day, and of the last `earlier` change."""
    names = cases.select("change", "changed_on", other="made").unique()
    last = pl.col("change").sort_by("changed_on", "change")
    order = pl.col("order").sort_by("changed_on", "change")
    neighbours = (
        found.others.join(names, on="other")
        .group_by("made")
        .agg(
            twin=last.filter(order == "same").last(), earlier=last.filter(order == "earlier").last()
        )
    )
    return cases.join(neighbours, on="made", how="left")
