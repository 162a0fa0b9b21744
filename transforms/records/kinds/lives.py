"""The kind `lives`: one row for each part's life."""

import polars as pl

from transforms.records.kinds.kind import Check, Field, Kind

_STATUS = Field(
    "status",
    "word",
    "How the life ended",
    words=("failed", "running", "removed"),
    default="failed",
    reject_empty=True,
)

_AGES = (
    Field("age", "number", "Age at the end of the life, or so far", with_unit=True, at_least=0),
    Field(
        "age_from",
        "number",
        "The last age at which a failed part was known to be sound",
        with_unit=True,
        at_least=0,
    ),
    Field(
        "entry_age",
        "number",
        "The age at which the part came under observation",
        with_unit=True,
        at_least=0,
    ),
)

_DATES = (
    Field("installed_on", "date", "The day of installation", headed=("shared.installed_on",)),
    Field("removed_on", "date", "The day of failure or removal"),
    Field(
        "observed_on",
        "date",
        "The day on which a running part had its age; by default the day of delivery",
    ),
)

_age, _status = pl.col("age"), pl.col("status")

LIVES = Kind(
    name="lives",
    row="A part's life, or `count` alike",
    fields=(
        _AGES[0],
        _STATUS,
        Field("unit", "text", "The part's own number"),
        Field(
            "cohort", "label", "The set of parts expected to last alike", headed=("shared.cohort",)
        ),
        Field("mode", "label", "How the part failed", headed=("shared.mode",)),
        Field(
            "count",
            "integer",
            "How many parts the row stands for",
            default=1,
            at_least=1,
            at_most=1e9,
        ),
        *_AGES[1:],
        Field(
            "asset", "text", "The machine", headed=("shared.asset", "shared.functional_location")
        ),
        Field(
            "position", "label", "The place on the machine", headed=("shared.position", "position")
        ),
        *_DATES,
        Field(
            "temperature_c", "number", "The part's temperature at work", lenient=True, aside=True
        ),
        Field("stress_mpa", "number", "The stress on the part", lenient=True, aside=True),
    ),
    checks=(
        Check(
            "age",
            (_status != "running") & _age.is_null() & pl.col("removed_on").is_null(),
            "The life has ended, but has no age and no removed_on. Fill in one of them, "
            "or give it the status running.",
        ),
        Check(
            "age_from",
            (_status == "failed") & (pl.col("age_from") >= _age),
            "A failure lies after age_from, so age_from must be below the age. "
            "Leave it empty where the age at failure is known.",
        ),
        Check(
            "entry_age",
            pl.col("entry_age") > _age,
            "The part came under observation after its life had ended. Correct one of the ages.",
        ),
        Check(
            "removed_on",
            pl.col("removed_on") < pl.col("installed_on"),
            "The part was removed before it was installed. Correct one of the dates.",
        ),
        Check(
            "observed_on",
            pl.col("observed_on") < pl.col("installed_on"),
            "The part was observed before it was installed. Correct one of the dates.",
        ),
    ),
    one_of=(("age",), ("installed_on", "removed_on"), ("installed_on", "observed_on")),
    excused=(_status == "running") & pl.col("installed_on").is_not_null(),
    identity=("unit", "cohort", "installed_on"),
    cohort_from_file=True,
    is_final=_status != "running",
    implied=(
        "status",
        _age.is_null()
        & pl.col("installed_on").is_not_null()
        & pl.col("removed_on").is_null()
        & (pl.col("removed_on").count() > 0),
        "running",
    ),
)

KINDS: tuple[Kind, ...] = (LIVES,)
