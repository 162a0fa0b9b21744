"""The kind `lives`: one row for each part's life."""

import polars as pl

from transforms.kinds.kind import Check, Field, Kind

_age, _failed = pl.col("age"), pl.col("status") == "failed"

LIVES = Kind(
    name="lives",
    row="A part's life, or `count` alike",
    fields=(
        Field("age", "number", "Age at the end of the life, or so far", with_unit=True, at_least=0),
        Field(
            "status",
            "word",
            "How the life ended",
            words={"failed": ("f",), "running": ("s", "suspended"), "removed": ()},
            default="failed",
            reject_empty=True,
        ),
        Field("unit", "text", "The part's own number"),
        Field("cohort", "label", "The set of parts expected to last alike"),
        Field("mode", "label", "How the part failed"),
        Field("count", "integer", "How many parts the row stands for", default=1, at_least=0),
        Field("age_from", "number", "Last age seen sound", with_unit=True, at_least=0),
        Field("entry_age", "number", "Age when observation began", with_unit=True, at_least=0),
        Field("asset", "text", "The machine"),
        Field("position", "label", "The place on the machine"),
        Field("installed_on", "date", "Day of installation"),
        Field("removed_on", "date", "Day of failure or removal"),
        Field("observed_on", "date", "Day on which a running part had its age"),
    ),
    checks=(
        Check("age_from", _failed & (pl.col("age_from") >= _age), "age_from is not below age."),
        Check("entry_age", pl.col("entry_age") > _age, "entry_age is above age."),
        Check(
            "removed_on",
            pl.col("removed_on") < pl.col("installed_on"),
            "The part was removed before it was installed.",
        ),
    ),
    one_of=(("age",), ("installed_on", "removed_on")),
    identity=("unit", "cohort", "installed_on"),
    cohort_from_file=True,
)

KINDS: tuple[Kind, ...] = (LIVES,)
