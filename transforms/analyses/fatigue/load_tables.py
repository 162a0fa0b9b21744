"""The published view of the counted channels."""

import polars as pl

from transforms.frames.notes import join_notes, note_if

_RANGE_CLASSES, _MEAN_CLASSES = 64, 32
_KEY = ("record", "channel")

N_CYCLES = pl.col("cycles").list.eval(pl.element().struct.field("count")).list.sum()


def load_records(channels: pl.DataFrame) -> pl.DataFrame:
    has_extrema, has_cycles = pl.col("n_extrema") > 0, pl.col("cycles").list.len() > 0
    return channels.select(
        *_KEY,
        "n_samples",
        "n_extrema",
        "min_load",
        "mean_load",
        "max_load",
        "source",
        irregularity=pl.when(has_extrema).then(pl.col("n_crossings") / pl.col("n_extrema")),
        cycles=pl.when(has_cycles).then(N_CYCLES).otherwise(0.0),
        record_hours=pl.col("time_s") / 3600,
        note=join_notes(
            note_if(~has_cycles, "The load never changes, so it has no cycles."),
            note_if(has_cycles & ~has_extrema, "The load never turns, so it has no irregularity."),
            note_if(
                pl.col("n_gaps") > 0,
                pl.format("Cells without a number were bridged: {}.", "n_gaps"),
            ),
            note_if(pl.col("time_s").is_null(), "No clock tells how long the record lasts."),
        ),
    )


def load_cycles(channels: pl.DataFrame) -> pl.DataFrame:
    """Each channel's cycles as they are, or in classes where that makes for fewer rows."""
    span, count = pl.col("max_load") - pl.col("min_load"), pl.col("count")
    # Rounding makes one of 0.3 − 0.1 and 0.4 − 0.2.
    exact_range, exact_mean = (pl.col(name).round_sig_figs(12) for name in ("range", "mean"))
    is_short = pl.len().over("channel_id") <= _RANGE_CLASSES * _MEAN_CLASSES

    def classed(load: pl.Expr, offset: pl.Expr | float, n_classes: int) -> pl.Expr:
        index = ((load - offset) / span * n_classes).floor().clip(0, n_classes - 1)
        return pl.when(is_short).then(load).otherwise(index)

    def average(name: str) -> pl.Expr:
        return ((pl.col(name) * count).sum() / count.sum()).round_sig_figs(12)

    classes = (
        _unpacked(channels, "cycles", "channel_id")
        .group_by("channel_id", exact_range, exact_mean)
        .agg(count.sum())
        .join(channels.select("channel_id", "min_load", "max_load"), on="channel_id")
        .sort("channel_id", "range", "mean")
        .group_by(
            "channel_id",
            range_class=classed(pl.col("range"), 0.0, _RANGE_CLASSES),
            mean_class=classed(pl.col("mean"), pl.col("min_load"), _MEAN_CLASSES),
        )
        .agg(count.sum(), load_range=average("range"), load_mean=average("mean"))
    )
    return (
        classes.sort("channel_id", "load_range", descending=True)
        .with_columns(cumulative_count=count.cum_sum().over("channel_id"))
        .with_columns(pl.col("cumulative_count").max().over("channel_id", "load_range"))
        .join(channels.select("channel_id", *_KEY), on="channel_id")
    )


def load_transitions(channels: pl.DataFrame) -> pl.DataFrame:
    return _unpacked(channels, "transitions", *_KEY)


def _unpacked(channels: pl.DataFrame, column: str, *key: str) -> pl.DataFrame:
    filled = channels.select(*key, column).filter(pl.col(column).list.len() > 0)
    return filled.explode(column).unnest(column)
