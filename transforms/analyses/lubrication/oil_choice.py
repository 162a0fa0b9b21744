"""One oil for each line: the thinnest pumpable one that is nearly as good as the best."""

import polars as pl

from transforms.analyses.lubrication.modified_life import rate_cycles
from transforms.frames.labels import fold, folded
from transforms.frames.notes import figure, join_notes, note_if
from transforms.settings import AnalysisSettings

NEAR_BEST = 0.95

_LINE_KEY = folded(pl.col("line")).alias("line_key")
_LIFE = pl.col("worst_life_h")
_OF_BEST = pl.col("worst_life_h") / pl.col("best_life_h")
_MAY_BE_PUMPED = pl.col("pumpable").fill_null(True)


def choose_oils(rows: pl.DataFrame, oils: pl.DataFrame, settings: AnalysisSettings) -> pl.DataFrame:
    """`oil_choices`, from the bearings' rows with their loads."""
    supplies = {fold(name): each.supply_c for name, each in settings.lines.items()}
    supply = pl.col("line_key").replace_strict(supplies, default=None, return_dtype=pl.Float64)
    is_near = _MAY_BE_PUMPED & _OF_BEST.ge(NEAR_BEST)
    winner = pl.when(is_near).then("oil").drop_nulls().first().over("line_key")
    return (
        _trials(rows, oils)
        .join(oils.select("oil", "viscosity_40_cst", "min_supply_c"), on="oil")
        .with_columns(supply_c=supply)
        .with_columns(pumpable=pl.col("supply_c") >= pl.col("min_supply_c"))
        .with_columns(best_life_h=pl.when(_MAY_BE_PUMPED).then(_LIFE).max().over("line_key"))
        .sort("viscosity_40_cst", -_LIFE, "oil")
        .with_columns(winner=winner)
        .with_columns(chosen=pl.col("oil").eq_missing(pl.col("winner")))
        .with_columns(note=_note())
    )


def _trials(rows: pl.DataFrame, oils: pl.DataFrame) -> pl.DataFrame:
    """Each line's worst figures on each oil. One unknown bearing makes the worst unknown."""
    pairs = (
        rows.filter(pl.col("line").is_not_null())
        .drop("oil")
        .with_columns(_LINE_KEY, viscosity_cst=pl.lit(None, pl.Float64))
        .join(oils.select("oil"), how="cross", maintain_order="left_right")
    )
    names = pairs.group_by("line_key").agg(pl.col("line").min())
    cycles = rate_cycles(pairs, oils, "line_key", "oil", "id")

    def least(column: str) -> pl.Expr:
        return pl.when(pl.col(column).is_not_null().all()).then(pl.col(column).min())

    def first_said(sentence: str, note: str) -> pl.Expr:
        return pl.format(sentence, "bearing", note).drop_nulls().first()

    life = pl.col("l10m_h")
    return (
        cycles.sort("l10m_h", "bearing")
        .group_by("line_key", "oil")
        .agg(
            worst_bearing=pl.when(life.is_not_null().all()).then(pl.col("bearing").first()),
            n_bearings=pl.len(),
            worst_life_h=least("l10m_h"),
            min_kappa=least("kappa"),
            min_film_ratio=least("film_ratio"),
            life_gap=first_said('Bearing "{}" cannot be rated on this oil. {}', "life_gap"),
            hot_note=first_said('Bearing "{}": {}', "hot_note"),
            cold_note=first_said('Bearing "{}": {}', "cold_note"),
            without_film=pl.when(pl.col("film_ratio").is_null()).then("bearing").min(),
        )
        .join(names, on="line_key")
    )


def _note() -> pl.Expr:
    too_cold = "It cannot be pumped: it needs {} °C, and the line supplies {} °C."
    unset = 'Whether it can be pumped is unchecked: set supply_c under [lines."{}"].'
    no_film = 'min_film_ratio is unknown, as bearing "{}" has no film_ratio.'
    supply, needed = pl.col("supply_c"), pl.col("min_supply_c")
    return join_notes(
        _verdict(),
        pl.when(~_MAY_BE_PUMPED)
        .then(pl.format(too_cold, figure(needed), figure(supply)))
        .when(needed.is_null())
        .then(pl.lit("Whether it can be pumped is unchecked: give its min_supply_c."))
        .when(supply.is_null())
        .then(pl.format(unset, "line")),
        pl.col("life_gap", "hot_note", "cold_note"),
        note_if(_LIFE.is_not_null(), pl.format(no_film, "without_film")),
    )


def _verdict() -> pl.Expr:
    # Rounded down, so that an oil which just misses 95 % is not said to reach it.
    percent = figure((1000 * _OF_BEST + 1e-9).floor() / 10)
    reach = pl.format("its worst bearing gets {} % of the best pumpable oil's life", percent)
    unrated = (_MAY_BE_PUMPED & _LIFE.is_null()).sum().over("line_key")
    thinnest = pl.when("chosen").then("viscosity_40_cst").min().over("line_key")
    return (
        pl.when(~_MAY_BE_PUMPED.any().over("line_key"))
        .then(pl.lit("No oil is chosen, as none can be pumped: warm the supply, or add an oil."))
        .when(pl.col("winner").is_null())
        .then(pl.lit("No oil is chosen, as no pumpable one can be rated for every bearing."))
        .when("chosen")
        .then(
            join_notes(
                pl.format("Chosen as the thinnest within 5 % of the best: {}.", reach),
                note_if(unrated > 0, pl.format("{} of the others could not be rated.", unrated)),
            )
        )
        .when(~_MAY_BE_PUMPED | _LIFE.is_null())
        .then(None)
        .when(_OF_BEST.lt(NEAR_BEST))
        .then(pl.format("More than 5 % short of the best: {}.", reach))
        .when(pl.col("viscosity_40_cst") > thinnest)
        .then(pl.format('Thicker than needed: "{}" is within 5 % of the best too.', "winner"))
        .otherwise(pl.format('No thinner than "{}", and no better.', "winner"))
    )
