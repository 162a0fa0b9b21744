"""The names under which parts find a recorded channel."""

import polars as pl

from transforms.frames.labels import fold, folded
from transforms.records.kinds.fatigue_inputs import DIGEST

_PATH = pl.col("source").str.replace("^[^/]*/", "")
_STEM = pl.col("source").str.extract(r"([^/]+?)(?:\.[^./]*)?$")
_SPELLINGS = (_STEM, _PATH, _PATH.str.replace(r"\.[^./]*$", ""), pl.col("source"))


def named_channels(loads: pl.DataFrame) -> pl.DataFrame:
    """The digests with their `record`: the file's stem, or its path where files share a stem."""
    if loads.is_empty():
        loads = pl.DataFrame(schema={**DIGEST, "source": pl.String})
    has_namesake = pl.col("source").n_unique().over(folded(_STEM)) > 1
    return (
        loads.select(
            *DIGEST,
            "source",
            record=pl.when(has_namesake).then(_PATH).otherwise(_STEM),
            has_namesake=has_namesake,
        )
        .sort("source", "channel")
        .with_row_index("channel_id")
    )


def namesake_warnings(channels: pl.DataFrame) -> list[str]:
    namesakes = channels.filter("has_namesake").group_by(folded(_STEM).alias("stem"))
    return [
        f"The load records {' and '.join(paths)} share a name, so each goes by its path. "
        "Rename one, or withdraw an old one with `resurs forget`."
        for paths in namesakes.agg(pl.col("record").unique().sort()).sort("stem")["record"]
    ]


def channels_of(channels: pl.DataFrame, record: str) -> pl.DataFrame:
    """The channels of every file that goes by this name."""
    return channels.filter(pl.any_horizontal(folded(name) == fold(record) for name in _SPELLINGS))


def find_channels(regimes: pl.DataFrame, channels: pl.DataFrame) -> pl.DataFrame:
    """The regimes with the `channel_id` that each names, or else the `fault` that hides it."""
    files = channels.group_by("source").agg(pl.col("record").first(), known=pl.col("channel"))
    names = (
        pl.concat(files.with_columns(record_key=folded(name)) for name in _SPELLINGS)
        .unique(["record_key", "source"])
        .sort("source")
        .group_by("record_key")
        .agg(
            file=pl.when(pl.len() == 1).then(pl.col("source").first()),
            candidates=pl.col("record").str.join(" or "),
            known=pl.col("known").first(),
        )
    )
    columns = channels.select("channel_id", file="source", channel_key=folded(pl.col("channel")))
    fault = (
        pl.when(pl.col("candidates").is_null())
        .then(
            pl.format(
                'There is no load record "{}": put it into inbox/loads, or see the table sources'
                " for why it was not read.",
                "record",
            )
        )
        .when(pl.col("file").is_null())
        .then(pl.format('Several load records are named "{}": write {}.', "record", "candidates"))
        .when(pl.col("channel_id").is_null())
        .then(
            pl.format(
                'The record "{}" has no channel "{}". Its channels are: {}.',
                "record",
                "channel",
                pl.col("known").list.join(", "),
            )
        )
    )
    return (
        regimes.with_columns(
            record_key=folded(pl.col("record")), channel_key=folded(pl.col("channel"))
        )
        .join(names, on="record_key", how="left")
        .join(columns, on=["file", "channel_key"], how="left")
        .select(*regimes.columns, "channel_id", fault=fault)
    )
