"""Ages on an asset's own clock."""

from datetime import date, timedelta

import pytest

from tests.transforms.lifetimes.nights import Built, records


def day(number):
    return date(2024, 1, 1) + timedelta(days=number)


def meter(readings, unit="h", asset="P1"):
    """A reading every ten days from day 0."""
    lines = [f"{day(10 * step)},{reading}" for step, reading in enumerate(readings)]
    return records("meters", "\n".join(["at,reading", *lines]), asset=asset, age_unit=unit)


def life(start, end, asset="P1", **constants):
    text = f"at,event\n{day(start)},installed\n{day(end)},failed"
    return records("events", text, asset=asset, position="seal", **constants)


@pytest.mark.parametrize(
    ("start", "end", "hours"), [(5, 15, 50 + 100), (-10, 0, 100), (20, 25, 100), (-5, 30, 550)]
)
def test_ages_run_between_readings_and_at_the_nearest_pace_outside(start, end, hours):
    built = Built(events=life(start, end), meters=meter([1000, 1100, 1300]))
    assert built.rows("age", "age_unit", status="failed") == [(pytest.approx(hours), "h")]


def test_late_entry_and_forecasts_follow_the_meter():
    built = Built(
        events=life(0, 20, log_starts=day(15)), meters=meter([0, 100, 300], "km"), as_of=day(30)
    )
    assert built.rows("entry_age", "age", "age_now", "age_per_day") == [
        (200, 300, None, 15),
        (None, 0, 200, 15),
    ]


@pytest.mark.parametrize(
    ("unit", "readings", "typos", "restarts"),
    [
        ("h", [1000, 1100, 120, 1300, 1400, 1500], [2], 0),
        ("h", [1000, 1100, 12000, 1300, 1400, 1500], [2], 0),
        ("km", [1000, 1100, 12000, 1300, 1400, 1500], [2], 0),
        ("km", [1000, 1100, 120, 130, 1400, 1500], [2, 3], 0),
        ("km", [1000, 1100, 1200, 13000, 14000, 1500, 1600], [3, 4], 0),
        ("km", [1000, 1100, 1200, 1300, 14000, 1500], [4], 0),
        ("h", [1000, 1100, 1200, 1300, 1400, 150], [5], 0),
        ("h", [1000, 1100, 1200, 1300, 1400, 1900], [5], 0),
        ("h", [10000, 1100, 1200, 1300, 1400, 1500], [], 1),
        ("h", [100, 1100, 1200, 1300, 1400, 1500], [0], 0),
        ("h", [1000, 1100, 1200, 40, 140, 240], [], 1),
        ("h", [1000, 1100, 1200, 1300, 40, 140], [], 1),
        ("km", [9750, 9850, 9950, 50, 150, 250], [], 1),
        ("km", [0, 100, 200, 50, 150, 250], [], 1),
        ("h", [1000, 1100, 40, 140, 10, 110], [], 2),
    ],
)
def test_typing_errors_and_restarts_leave_the_age_right(unit, readings, typos, restarts):
    built = Built(events=life(0, 50), meters=meter(readings, unit))
    assert built.rows("age", status="failed") == [pytest.approx(500)]
    assert built.rejected_rows == [place + 2 for place in typos]
    assert [f"over {restarts} time" in each for each in built.findings.remarks] == [True] * bool(
        restarts
    )


def test_a_cohort_takes_the_best_unit_that_all_its_assets_share():
    events = [life(0, 10), life(0, 10, "P2")]
    hours, km = meter([0, 100]), [meter([0, 7], "km"), meter([0, 9], "km", "P2")]
    second = "asset,hours_per_day\nP2,8"

    def ages(**kinds):
        return Built(events=events, **kinds).rows("age", "age_unit", status="failed")

    assert ages(meters=[hours, *km], assets=second) == [(7, "km"), (9, "km")]
    assert ages(meters=[hours, km[0]], assets=second) == [(100, "h"), (80, "h")]
    assert ages(meters=hours) == [(10, "d"), (10, "d")]
    assert "P2 has neither" in Built(events=events, meters=hours).notes["seal"]


@pytest.mark.parametrize("readings", [[500], [500, 500]])
def test_a_meter_that_shows_no_pace_gives_no_ages(readings):
    built = Built(events=life(0, 10), meters=meter(readings))
    assert built.rows("age", "age_unit", status="failed") == [(10, "d")]


def test_readings_without_a_unit_are_not_guessed_at():
    built = Built(events=life(0, 10), meters=meter([0, 100], None))
    assert built.rows("age_unit") == ["d", "d"]
    assert built.ignored_rows == [2, 3]
    assert "reading_h" in built.findings.warnings[0]


def test_ages_far_outside_the_readings_are_called_estimates():
    assert "outside" in Built(events=life(0, 100), meters=meter([0, 100])).notes["seal"]
