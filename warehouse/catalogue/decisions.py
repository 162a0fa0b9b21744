"""What to change next, what to stock, and at what age to replace."""

from warehouse.catalogue.schema import (
    AGE_UNIT,
    ASSET,
    COHORT,
    HORIZON,
    NOTE,
    POSITION,
    SOURCE,
    SOURCE_ROW,
    UNIT,
    Column,
    Table,
)

_QUALITY = Column("quality", "VARCHAR", "Quality of the fit behind this row, as in life_fits")

TABLES = (
    Table(
        "watchlist",
        "running part",
        "Every part in service, the most urgent first. A part without a rank cannot be judged.",
        ("rank", "cohort", "asset", "position", "unit", "source", "source_row"),
        (
            Column("rank", "BIGINT", "1 for the highest failure_probability times weight"),
            COHORT,
            UNIT,
            ASSET,
            POSITION,
            Column("count", "BIGINT", "How many parts the row stands for"),
            Column("basis", "VARCHAR", "What gives the earliest due_on: `life`, `wear`, `fatigue`"),
            Column(
                "failure_probability",
                "DOUBLE",
                "Chance that one such part fails or passes its limit within horizon_days; the"
                " highest, where it is known in several ways",
            ),
            Column("due_on", "DATE", "Day of its critical life, wear life_lo or safe fatigue life"),
            Column(
                "action",
                "VARCHAR",
                "The reason in a word: `change` (by due_on), `keep_spare`, `check`, `leave`; null"
                " if not judged",
            ),
            Column("reason", "VARCHAR", "What to do and why, or what it takes to judge the part"),
            HORIZON,
            Column("weight", "DOUBLE", "failure_cost over the plant's median, else by criticality"),
            Column("age", "DOUBLE", "The part's age on forecast_from; null if unknown", "age_unit"),
            AGE_UNIT,
            Column(
                "forecast_from",
                "DATE",
                "Day on which the horizon starts: that of the run, or a silent log's last",
            ),
            _QUALITY,
            SOURCE,
            SOURCE_ROW,
        ),
    ),
    Table(
        "spares_forecast",
        "cohort and horizon",
        "Failures to come in 30, 90 and 365 days and in the lead time, and the stock that covers"
        " them.",
        ("cohort", "horizon_days"),
        (
            COHORT,
            HORIZON,
            Column("n_positions", "BIGINT", "Parts in service, or `population` if that is more"),
            Column("expected_failures", "DOUBLE", "Of the parts in place, and their replacements"),
            Column("spares_needed", "BIGINT", "Stock that covers the failures at service_level"),
            Column("stock", "BIGINT", "Spares in store, by the setting"),
            Column("shortfall", "BIGINT", "spares_needed less stock, and 0 if the stock will do"),
            NOTE,
            Column("is_lead_time", "BOOLEAN", "Whether this is the lead time: order its shortfall"),
            Column("service_level", "DOUBLE", "The chance that spares_needed will do"),
            _QUALITY,
        ),
    ),
    Table(
        "replacement_policy",
        "cohort",
        "Whether it pays to change parts before they fail, and at what age.",
        ("cohort",),
        (
            COHORT,
            Column(
                "policy",
                "VARCHAR",
                "`replace_at_age` or `run_to_failure`; null without a fit or without costs",
            ),
            Column("replace_at", "DOUBLE", "The cheapest age at which to replace", "age_unit"),
            Column("cost_rate", "DOUBLE", "Cost of one position by the policy", "cost/age_unit"),
            Column(
                "run_to_failure_cost_rate", "DOUBLE", "failure_cost over mean life", "cost/age_unit"
            ),
            Column("saving_share", "DOUBLE", "1 − cost_rate/run_to_failure_cost_rate"),
            NOTE,
            AGE_UNIT,
            Column("replace_at_days", "DOUBLE", "replace_at at the parts' mean pace of use", "d"),
            _QUALITY,
        ),
    ),
)
