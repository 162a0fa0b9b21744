"""What its age says of each running part."""

import polars as pl

from transforms.analyses.risk.running import is_overdue
from transforms.decisions import wording
from transforms.decisions.actions import decide
from transforms.night import Night


def aged_parts(night: Night) -> pl.DataFrame:
    cohorts = night.table("replacement_policy").select("cohort", "quality", "wears_out", "policy")
    judged = pl.col("failure_probability").is_not_null()
    decision = decide(
        age_unknown=judged & pl.col("age").is_null(),
        outlived=judged & pl.col("outlived"),
        no_wear_out=judged & ~pl.col("wears_out"),
        change_does_not_pay=judged & (pl.col("policy") == "run_to_failure"),
        past_critical_life=judged & is_overdue(),
        critical_life_far_off=judged & pl.col("due_on").is_null(),
        before_critical_life=judged,
    )
    parts = night.table("part_risks").join(cohorts, on="cohort")
    return parts.with_columns(basis=pl.lit("life"), **decision).with_columns(
        advice=wording.by_age()
    )
