"""Whether past forecasts came true."""

from warehouse.catalogue.schema import COHORT, HORIZON, NOTE, Column, Table

_CHANCE_SHARE = Column("chance_share", "DOUBLE", "The top_decile_share of a list in random order")
_SKILL = Column(
    "skill",
    "DOUBLE",
    "1 − the Brier score of failure_probability over that of last year's count; above 0 is better",
)

TABLES = (
    Table(
        "backtests",
        "dated cohort and cut-off",
        "The forecast that a run on a past day would have made, beside what happened.",
        ("cohort", "cutoff"),
        (
            COHORT,
            Column("cutoff", "DATE", "The last day whose records the forecast knew"),
            HORIZON,
            Column("expected_failures", "DOUBLE", "Failures forecast for the days after cutoff"),
            Column("expected_lo", "BIGINT", "Lower end of the forecast's 90 % interval"),
            Column("expected_hi", "BIGINT", "Upper end of that interval"),
            Column(
                "observed_failures",
                "BIGINT",
                "Failures in those days, or a repaired machine's repairs",
            ),
            Column(
                "top_decile_share",
                "DOUBLE",
                "Share of them that befell positions in the top tenth of the cohort's watchlist",
            ),
            Column("within_interval", "BOOLEAN", "Whether the interval held what happened"),
            Column("n_positions", "BIGINT", "Positions that the forecast covered"),
            NOTE,
            _SKILL,
            _CHANCE_SHARE,
        ),
    ),
    Table(
        "track_record",
        "plant",
        "The backtests of the last year, taken together.",
        ("last_cutoff",),
        (
            Column("first_cutoff", "DATE", "The earliest cut-off that is counted"),
            Column("last_cutoff", "DATE", "The latest"),
            Column("n_forecasts", "BIGINT", "Rows of backtests that have an interval"),
            Column("n_held", "BIGINT", "Those whose interval held what happened"),
            Column("n_failures", "BIGINT", "The sum of their observed_failures"),
            Column(
                "top_decile_share",
                "DOUBLE",
                "Share of them that befell the positions in the top tenth of the whole watchlist",
            ),
            _CHANCE_SHARE,
            _SKILL,
        ),
    ),
)
