from datetime import date
from pathlib import Path

import polars as pl
import pytest

from flows.nightly import ANALYSES
from transforms.night import Findings, Night
from transforms.settings import AnalysisSettings
from transforms.steps import StepError, analysis, check_order, diagram
from warehouse.catalogue import TABLES

NIGHT = Night(date(2025, 1, 1), AnalysisSettings(), {}, {"a": pl.DataFrame({"x": [1]})})


def step(needs="", gives=""):
    return analysis(needs=needs.split(), gives=gives.split())(lambda night: Findings())


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ({"Rank": step(needs="a"), "Fit": step(gives="a")}, '"Rank" needs .* put it after "Fit"'),
        ({"Fit": step(gives="a"), "Refit": step(gives="a")}, 'Both "Fit" and "Refit" give'),
        ({"Rank": step(needs="a")}, "which no step gives"),
    ],
)
def test_a_wrong_list_of_steps_is_explained(steps, message):
    with pytest.raises(StepError, match=message):
        check_order(steps)


def test_a_step_reads_only_what_it_declares():
    def copy(night):
        return Findings({"b": night.table("a")})

    assert analysis(needs=["a"], gives=["b"])(copy)(NIGHT).tables["b"].item() == 1
    with pytest.raises(LookupError, match="`needs`"):
        analysis(gives=["b"])(copy)(NIGHT)
    with pytest.raises(StepError, match="`gives`"):
        analysis(needs=["a"])(copy)(NIGHT)


def test_every_table_of_results_has_an_author():
    given = {table for each in ANALYSES.values() for table in each.gives}
    assert TABLES.keys() - given == {"runs", "indicator_history", "sources", "rejected_rows"}


def test_the_diagram_in_the_docs_is_current():
    page = (Path(__file__).parents[2] / "docs/steps.md").read_text(encoding="utf-8")
    assert diagram(ANALYSES) in page, "Run `make docs`."
