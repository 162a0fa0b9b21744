"""Whether past forecasts came true."""

from warehouse.catalogue.schema import COHORT, HORIZON, NOTE, Column, Table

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
            Column("observed_failures", "BIGINT", "Lives that ended in failure in those days"),
            Column(
                "top_decile_share",
                "DOUBLE",
                "Share of them that befell the top tenth of the cohort's watchlist; 0.1 by chance",
            ),
            Column("within_interval", "BOOLEAN", "Whether the interval held what happened"),
            Column("n_positions", "BIGINT", "Positions that the forecast covered"),
            NOTE,
        ),
    ),
)
