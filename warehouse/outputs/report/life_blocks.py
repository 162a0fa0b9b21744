"""What a cohort's sheet shows of its fits: their figures, and the points of their charts.

Rows name their fit by `fit`, its place among those of its cohort.
"""

import polars as pl

from warehouse.outputs.report.packing import Tables, allowance, as_shown, thinned

IS_ALL = pl.col("mode") == "all"

_FIT = ("cohort", "mode")
_HAS_OTHER_LAW = (pl.col("law") != "weibull").fill_null(False)
_DRAWN = ("cumulative_hazard", "hazard", "weibull_cumulative_hazard")


def life_blocks(tables: Tables, working: Tables) -> dict[str, pl.DataFrame]:
    fits = _fits(tables)
    blocks = {"fits": fits, "curves": _curves(tables["life_curves"], fits)}
    blocks["laws"] = _laws(tables["life_laws"], fits)
    if "drawn_curves" in working:
        blocks["lines"] = _lines(working["drawn_curves"], fits)
    if "plot_points" in working:
        points = _of_fits(working["plot_points"], fits)
        blocks["points"] = _coarse(points.select("cohort", "fit", "age", "cumulative_hazard"))
        blocks["samples"] = points.select("cohort", "fit", "n_ages", "watched_from").unique(
            ("cohort", "fit"), maintain_order=True
        )
    return blocks


def _fits(tables: Tables) -> pl.DataFrame:
    indicators = tables["life_indicators"].select(
        *_FIT,
        *("mean_life", "median_life", "b10", "b10_lo", "required_reliability"),
        *("critical_life", "critical_life_lo", "repair_lag_until"),
        "law",
        law_quality="quality",
        law_note="note",
    )
    bounds = (
        tables["gamma_lives"]
        .filter(pl.col("gamma") != 90)  # that one is b10_lo
        .with_columns(as_shown("life_lo"))
        .group_by(_FIT)
        .agg("gamma", "life_lo")
    )
    return (
        tables["life_fits"]
        .drop("log_likelihood", "gof_p", "failures_needed")
        .join(indicators, on=_FIT, how="left", maintain_order="left")
        .join(bounds, on=_FIT, how="left", maintain_order="left")
        .with_columns(
            # These describe the Weibull fit, and must not pass for those of another law.
            pl.when(~_HAS_OTHER_LAW).then(pl.col("^(shape|scale)(_lo|_hi)?$")),
            quality=pl.coalesce("law_quality", "quality"),
            fit=pl.int_range(pl.len()).over("cohort"),
        )
        .drop("law_quality")
    )


def _of_fits(frame: pl.DataFrame, fits: pl.DataFrame) -> pl.DataFrame:
    return frame.join(fits.select(*_FIT, "fit"), on=_FIT, maintain_order="left").drop("mode")


def _laws(laws: pl.DataFrame, fits: pl.DataFrame) -> pl.DataFrame:
    """In a large plant, only the fits that another law governs list those that were tried."""
    if laws.height > 30_000:
        laws = laws.join(fits.filter(_HAS_OTHER_LAW), on=_FIT, how="semi", maintain_order="left")
    best = pl.col("log_likelihood").filter("chosen").first().over(_FIT)
    return _of_fits(laws.with_columns(gain=pl.col("log_likelihood") - best), fits).drop(
        "log_likelihood", "age_unit"
    )


def _coarse(frame: pl.DataFrame) -> pl.DataFrame:
    """Three digits are finer than a pixel, and pack better than four."""
    return frame.with_columns(pl.col(name).round_sig_figs(3) for name in _DRAWN if name in frame)


def _curves(curves: pl.DataFrame, fits: pl.DataFrame) -> pl.DataFrame:
    """At round ages, until nearly all parts have failed."""
    curves = curves.select(
        *_FIT, "age", "reliability", "hazard", "observed_reliability", "repair_lag_rate"
    )
    n_cohorts = fits.filter(IS_ALL).height
    drawn = [thinned(curves.filter(IS_ALL), _FIT, allowance(200_000, n_cohorts, 12, 50))]
    # Where modes are so many that their curves would be crude, they get the probability plot alone.
    for_a_mode = allowance(160_000, fits.height - n_cohorts, 0, 50)
    if for_a_mode >= 12:
        drawn.append(thinned(curves.filter(~IS_ALL), _FIT, for_a_mode))
    kept = _of_fits(pl.concat(drawn), fits).with_columns(
        cumulative_hazard=-pl.col("reliability").log()
    )
    return _coarse(kept.drop("reliability"))


def _lines(curves: pl.DataFrame, fits: pl.DataFrame) -> pl.DataFrame:
    """At ages that are evenly spread on the probability plot, and so show the early failures."""
    points = (
        curves.select(*_FIT, "age", *_DRAWN)
        .explode("age", *_DRAWN)
        .fill_nan(None)
        .filter(pl.col("cumulative_hazard").is_between(0, float("inf"), closed="none"))
    )
    # A curve that is the Weibull line itself is straight there, so its ends will do.
    bends = pl.col("weibull_cumulative_hazard").is_not_null()
    drawn = []
    for chosen, budget, fewest in ((bends, 150_000, 10), (~bends, 60_000, 2)):
        own = points.filter(chosen)
        drawn.append(thinned(own, _FIT, allowance(budget, own.n_unique(_FIT), fewest, 100)))
    return _coarse(_of_fits(pl.concat(drawn), fits))
