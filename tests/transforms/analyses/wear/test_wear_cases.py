"""Invented plants whose most urgent part is easy to miss, through the command line."""

from datetime import date, timedelta
from pathlib import Path

import polars as pl
import pytest

from tests.plants import Plant

TODAY = date(2026, 12, 21)
POWER = "".join(
    f'[cohorts."power_advice {name}"]\nwear_model = "power"\n' for name in ("power", "liner_power")
)


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("wear cases"))
    for path in (Path(__file__).parent / "cases").glob("*/*.csv"):
        plant.drop(f"wear/{path.parent.name} {path.name}", path)
    return plant.configure(POWER).run(as_of=TODAY)


def of_case(frame, case):
    return frame.filter(pl.col("cohort").str.starts_with(case))


def ranked(release, case):
    return of_case(release.watchlist, case).drop_nulls("rank").sort("rank")["unit"].to_list()


def test_parts_with_a_sudden_loss_head_the_list(release):
    assert ranked(release, "sudden_loss")[:3] == ["F1", "E1", "C7"]


@pytest.mark.parametrize(("unit", "days"), [("C7", 61), ("E1", 33), ("F1", 5)])
def test_a_sudden_loss_sets_the_life_and_asks_for_another_reading(release, unit, days):
    row = release.row("wear_forecasts", unit=unit)
    assert row["remaining"] == pytest.approx(days, abs=0.5)
    assert row["due_on"] < row["limit_on"]
    assert row["measure_by"] == TODAY
    assert "Measure it again now" in release.row("watchlist", unit=unit)["reason"]


def test_a_sudden_loss_leaves_its_neighbours_alone(release):
    others = release.wear_forecasts.filter(cohort="sudden_loss pipes").remove(unit="C7")
    assert others["quality"].to_list() == ["ok"] * 6
    assert others["due_on"].min() > date(2035, 1, 1)


def test_cracks_follow_their_cohorts_curve(release):
    true = pl.Series([900, 950, 1000, 1040, 1080, 1120, 1160, 1200])
    cracks = of_case(release.wear_forecasts, "cracks").sort("unit")
    assert (cracks["life_lo"] / true).is_between(0.7, 1).all()
    assert (cracks["life"] / true).is_between(0.95, 1.05).all()
    assert set(cracks["model"]) == {"growth"}
    median = release.row("wear_lives", cohort="cracks cracks")["median_life"]
    assert median == pytest.approx(true.median(), rel=0.03)


def test_the_power_model_is_neither_advised_nor_trusted_far_from_zero(release):
    parts = of_case(release.wear_forecasts, "power_advice")
    asked = pl.col("cohort").str.ends_with("power")
    assert not parts.remove(asked)["note"].str.contains("power").any()
    assert parts.filter(asked)["note"].str.contains("far from 0").all()
    assert "ok" not in parts.filter(asked)["quality"]
    assert parts.filter(unit="M1")["life_lo"].item() < 1000


def test_the_point_near_its_limit_governs(release):
    row = release.row("wear_forecasts", unit="V1")
    assert row["point"] == "bottom"
    assert row["due_on"] < TODAY + timedelta(365)
    assert ranked(release, "worst_point") == ["V1"]
    points = release.wear_points.filter(unit="V1").select("point", "last_value", "latest_rate")
    assert points.rows() == [
        ("bottom", 5.1, pytest.approx(-0.35 / 365)),
        ("top", 8.9, pytest.approx(-0.2 / 365)),
    ]


def test_a_typing_error_does_not_end_the_alarm(release):
    assert set(ranked(release, "mistyped")[:2]) == {"L1", "R1"}
    typed, right = (
        release.row("wear_forecasts", cohort=f"mistyped {name}", unit=unit)
        for name, unit in (("typed", "L1"), ("right", "R1"))
    )
    assert abs(typed["limit_on"] - right["limit_on"]) < timedelta(5)
    assert "61.2 (wear/mistyped typed.csv, row 7)" in typed["note"]
    assert release.row("sources", source="wear/mistyped typed.csv")["rows_ignored"] == 1


def test_two_surveys_rank_every_point_by_its_own_rate(release):
    assert ranked(release, "two_surveys") == ["C", "A", "B"]
    row = release.row("wear_forecasts", unit="C")
    assert row["due_on"] <= row["limit_on"] == date(2027, 6, 1)
