"""A change that is judged by wear."""

from datetime import date, timedelta

import polars as pl
from pytest import approx

from tests.warehouse.outputs.report.pages import figures, marks, text

CHANGED_ON = date(2024, 7, 1)
RATES = {"P1": 0.010, "P2": 0.011, "P3": 0.012}


def test_an_oil_that_halves_the_wear_has_its_verdict_and_each_part_on_both_sides(
    plant, no_audit, open_report
):
    readings = [
        (unit, CHANGED_ON + timedelta(days), 20 - rate * (days if days < 0 else days / 2), 10)
        for unit, rate in RATES.items()
        for days in (-100, -50, 0, 60, 120)
    ]
    plant.drop(
        "wear/plates.csv", pl.DataFrame(readings, ["unit", "at", "value", "limit"], orient="row")
    )
    plant.drop(
        "changes/oil.csv", f"change,cohort,at,applies_to\noil,plates,{CHANGED_ON},all_parts\n"
    )
    effects = open_report(plant.run()).locator("#effects")

    verdict = text(effects.locator(".notice"))
    assert verdict.startswith("It helped.")
    ratio, low, high = figures(verdict)
    assert low < ratio == 2 < high
    assert "Service since the first reading (days)" in effects.locator("svg").text_content()
    for colour, days, share in (("#8794a1", 100, 1), ("#1d5c96", 120, 0.5)):
        ends = sorted(marks(effects, "oil", f'circle[fill="{colour}"]'), key=lambda end: end[1])
        assert ends == [approx([days, share * rate * days]) for rate in RATES.values()]
