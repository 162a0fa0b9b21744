"""`parts_per_position`: a log that does not say which of a position's parts was changed.

Such a log shows how often a part is needed, and not how old it was. Between two changes each of
the k parts served the same time, so one life stands for k times that time. The mean of such
lives is the parts' mean life. Their scatter means nothing, so the fit takes the shape as 1.
"""

import polars as pl

from transforms.frames.notes import note_if
from transforms.frames.ordering import first_of

_parts, _age = pl.col("parts_per_position"), pl.col("age")
IS_POOLED = _parts > 1
"""A log that does not say which of a position's parts was changed shows a rate, and no shape."""


def pool(lives: pl.DataFrame) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """From measured lives, in order within each position."""
    pooled = lives.filter(IS_POOLED)
    if pooled.is_empty():
        return lives, []
    ended = IS_POOLED & (pl.col("status") != "running")
    # Parts that fail together share the service since the change before.
    follows = IS_POOLED & (pl.col("status") == "failed") & (_age == 0) & ~first_of("place")
    lives = lives.with_columns(change=(~follows.fill_null(False)).cum_sum())
    service = (_age - pl.col("entry_age").fill_null(0)) * _parts
    lives = lives.with_columns(
        age=pl.when(ended).then((service.first() / pl.len()).over("change")).otherwise(_age),
        entry_age=pl.when(~ended).then("entry_age"),
        unused=pl.coalesce("unused", pl.col("unused").first().over("change")),
        count=pl.when(IS_POOLED & ~ended).then(_parts).otherwise("count"),
    )
    return lives.drop("change"), [_notes(pooled)]


def _notes(pooled: pl.DataFrame) -> pl.DataFrame:
    """The setting is easily taken for the parts of a whole machine, so the note adds them up."""
    positions = pl.col("positions")
    machines = pooled.group_by("cohort", "asset", _parts).agg(positions=pl.n_unique("place"))
    several = " A machine has up to {} such positions, so {} parts in all."
    in_all = note_if(positions > 1, pl.format(several, positions, positions * _parts)).fill_null("")
    sentence = (
        "Each position holds {} parts, and the log does not say which one was changed. That gives"
        " a mean life and a demand, but no shape: it is taken as 1, so do not plan by B10 or by"
        " any part's age.{}"
    )
    return (
        machines.group_by("cohort", _parts)
        .agg(positions.max())
        .select(
            "cohort",
            note=pl.format(sentence, _parts, in_all),
        )
    )
