"""Given readings, expected forecasts. Unless a case says otherwise, wear rises to a limit of 10."""

from datetime import date, datetime, timedelta

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from transforms.analyses.wear import forecast_wear
from transforms.night import Night
from transforms.records.kinds import KINDS
from transforms.records.kinds.kind import PROVENANCE
from transforms.settings import AnalysisSettings
from warehouse.catalogue import TABLES

TODAY = date(2024, 6, 1)
NOISE = np.array([2, -3, 1, 3, -2, -1, 3, -3, 0, 1]) / 100
TEN = np.arange(10.0)


def readings(unit, values, ages=None, **columns):
    """One reading every 100 days, unless `ages` says otherwise."""
    ages = 100 * TEN[: len(values)] if ages is None else ages
    fixed = {"cohort": unit, "unit": unit, "limit": 10.0, "age_unit": "d"} | columns
    return [fixed | {"age": float(a), "value": float(v)} for a, v in zip(ages, values, strict=True)]


def dated(rows, last=TODAY, keep_ages=False, days=None):
    """The rows with dates in place of their ages, the latest on the day `last`."""
    days = [row["age"] for row in rows] if days is None else days
    end = datetime.combine(last, datetime.min.time())
    cleared = {} if keep_ages else {"age": None, "age_unit": None}
    return [
        row | cleared | {"at": end - timedelta(max(days) - day)}
        for row, day in zip(rows, days, strict=True)
    ]


def forecast(rows, **options):
    records = {
        name: pl.DataFrame(schema={**kind.schema, **PROVENANCE}) for name, kind in KINDS.items()
    }
    origin = {"source": "wear/a.csv", "delivery": 1, "delivered_on": TODAY, "log": "wear/a.csv"}
    rows = [origin | {"source_row": i + 2} | row for i, row in enumerate(rows)]
    records["wear"] = pl.DataFrame(rows, schema=records["wear"].schema)
    return forecast_wear(Night(TODAY, AnalysisSettings(**options), records))


def fleet(cohort, **columns):
    """Five parts that wear 0.8 to 1.2 in 100 days."""
    rates = (0.8, 0.9, 1, 1.1, 1.2)
    return [
        x
        for r in rates
        for x in readings(f"{cohort} {r}", r * TEN[:6] + NOISE[:6], cohort=cohort, **columns)
    ]


REPLACED = np.r_[0:6, 0:4] + NOISE
CASES = [
    *readings("flat", [3] * 6),
    *readings("single", [2]),
    *readings("away", 5 - TEN / 3 + NOISE),
    *readings("unclear", [2, 2.6, 2.1, 2.9, 2.3]),
    *readings("falling", 20 - TEN + NOISE, limit=5.0),
    *readings("past", 1.5 * TEN + NOISE),
    *readings("replaced", REPLACED),
    *readings("replaced when worn out", [4, 20, 19, 18, 17], limit=5.0),
    *dated(readings("dated and replaced", REPLACED)),
    *dated(readings("same day", [0, 2, 4, 6, 0, 1, 2], [0, 100, 200, 300, 300, 400, 500])),
    *dated(
        readings("age restarts", [0, 2, 4, 6, 0, 1, 2], [0, 100, 200, 300, 0, 100, 200]),
        keep_ages=True,
        days=range(0, 700, 100),
    ),
    *readings("running-in", np.r_[0, 2, 2.8, 3 + TEN[:7] / 5] + NOISE),
    *readings("speeding", (TEN / 3.3) ** 2 + NOISE),
    *readings("knee", np.r_[0.3 * TEN[:7], 3, 5, 8] + NOISE),
    *readings("slowing", 2 * np.sqrt(TEN)),
    *readings("dip", 0.8 * np.r_[0:5, 0, 6:10] + NOISE),
    *readings("points", TEN / 2 + NOISE, point="edge"),
    *readings("points", TEN * 0.8 + NOISE, point="middle"),
    *readings("renewed", REPLACED, point="a"),
    *readings("renewed", 0.9 * REPLACED, point="b"),
    *readings("renewed", 1.9 * TEN[:6], point="read on the old part only"),
    *fleet("fleet"),
    *readings("one reading", [3], [200], cohort="fleet"),
    *readings("two readings", [0, 0.9], cohort="fleet"),
    *readings("two fast readings", [0, 4], cohort="fleet"),
    *readings("worn out when first read", [10.5], [900], cohort="fleet"),
    *readings("other unit", TEN, cohort="fleet", age_unit="km"),
    *dated(readings("dated", TEN[:9] + 0.005), last=TODAY - timedelta(170)),
    *readings("hours", TEN[:6], age_unit="h"),
    *readings("idle hours", TEN[:6], age_unit="h"),
    *dated(readings("tonnes", TEN[:6], age_unit="t"), keep_ages=True, days=range(0, 60, 10)),
    *readings("power", np.sqrt(TEN), TEN),
    *readings("left", TEN[:4], asset="mill 1"),
    *readings("left", 2 * TEN[:4], asset="mill 2"),
    *readings("moved", [0, 1], asset="mill 1"),
    *readings("moved", [2, 3], [200, 300], asset="mill 2"),
]
SETTINGS = {"cohorts": {"hours": {"hours_per_day": 20}, "power": {"wear_model": "power"}}}


@pytest.fixture(scope="module")
def tables():
    return forecast(CASES, **SETTINGS).tables


@pytest.fixture(scope="module")
def part(tables):
    return {row["unit"]: row for row in tables["wear_forecasts"].to_dicts()}


@pytest.mark.parametrize(
    ("unit", "why"),
    [
        ("flat", "flat"),
        ("single", "single reading"),
        ("away", "away from"),
        ("unclear", "not clearly"),
    ],
)
def test_no_clear_wear_gives_no_life_and_says_why(part, unit, why):
    row = part[unit]
    assert [row[name] for name in ("life", "life_lo", "remaining", "failure_probability")] == [
        None
    ] * 4
    assert row["quality"] == "no_fit"
    assert why in row["note"]


def test_a_thickness_falls_to_its_limit(part):
    row = part["falling"]
    assert (row["rate"], row["life"], row["remaining"]) == pytest.approx(
        (-0.01, 1500, 600), rel=0.01
    )
    assert (row["quality"], row["note"]) == ("ok", None)


def test_a_part_past_its_limit_has_nothing_left(part):
    assert part["past"]["life"] == pytest.approx(1000 / 1.5, rel=0.01)
    for row in (part["past"], part["worn out when first read"]):
        assert (row["remaining"], row["failure_probability"]) == (0, 1)
        assert row["due_on"] <= TODAY


@pytest.mark.parametrize(
    ("unit", "n_readings", "last_age", "remaining"),
    [
        ("replaced", 4, 900, 700),
        ("replaced when worn out", 4, 400, 1200),
        ("dated and replaced", 4, 300, 700),
        ("same day", 3, 200, 800),
        ("age restarts", 3, 200, 800),
        ("renewed", 4, 900, 700),
    ],
)
def test_only_the_readings_since_a_replacement_count(part, unit, n_readings, last_age, remaining):
    row = part[unit]
    assert (row["n_readings"], row["last_age"]) == (n_readings, last_age)
    assert row["remaining"] == pytest.approx(remaining, rel=0.03)
    assert "replaced" in row["note"]


def test_one_stray_reading_is_no_replacement(part):
    assert (part["dip"]["n_readings"], part["dip"]["quality"]) == (10, "poor_fit")


def test_running_in_does_not_set_the_rate(part, tables):
    assert part["running-in"]["rate"] == pytest.approx(0.002, rel=0.03)
    assert (
        tables["wear_paths"].filter(unit="running-in")["used"].to_list() == [False] * 2 + [True] * 8
    )


@pytest.mark.parametrize(
    ("unit", "word"), [("speeding",) * 2, ("knee", "speeding"), ("slowing",) * 2]
)
def test_curved_readings_are_a_poor_fit(part, unit, word):
    assert part[unit]["quality"] == "poor_fit"
    assert word in part[unit]["note"]


def test_the_bound_allows_for_wear_that_speeds_up(part):
    assert part["speeding"]["life_lo"] < 330 * 10**0.5 < part["speeding"]["life"]


def test_the_first_point_to_reach_the_limit_governs(part, tables):
    assert (part["points"]["point"], part["points"]["life"]) == (
        "middle",
        pytest.approx(1250, rel=0.01),
    )
    shown = tables["wear_paths"].filter(unit="points").select("point", "governs").rows()
    assert shown == [("edge", False)] * 10 + [("middle", True)] * 10


def test_few_readings_borrow_the_cohorts_rate(part):
    assert part["one reading"]["life"] == pytest.approx(900, rel=0.01)
    for row in (part["one reading"], part["two readings"]):
        assert (row["rate"], row["quality"]) == (pytest.approx(0.01, rel=0.01), "thin")
        assert row["last_age"] < row["life_lo"] < row["life"]
        assert "borrowed" in row["note"]


def test_two_readings_of_much_faster_wear_are_believed(part):
    assert part["two fast readings"]["life"] == pytest.approx(250)


def test_a_cohort_counts_only_own_rates_in_one_unit(tables):
    (row,) = tables["wear_lives"].filter(cohort="fleet").to_dicts()
    assert (row["n_units"], row["age_unit"]) == (5, "d")
    assert (row["median_life"], row["rate_sd"]) == pytest.approx((1000, 0.0015811), rel=0.01)


def test_a_lone_part_gives_its_cohort_only_a_median(tables):
    (row,) = tables["wear_lives"].filter(cohort="hours").to_dicts()
    assert (row["median_life"], row["critical_life"]) == (pytest.approx(1000), None)


def test_an_excluded_part_keeps_its_forecast_but_leaves_the_cohort():
    found = forecast(fleet("a"), cohorts={"A": {"exclude": {"a 1.2": "ran dry"}}}).tables
    assert found["wear_forecasts"].height == 5
    assert found["wear_lives"]["rate_mean"].item() == pytest.approx(0.0095, rel=0.01)


def test_power_lives_do_not_depend_on_the_unit_of_age():
    def lives(scale):
        laws = ((1, 0.5), (1.3, 0.42), (0.9, 0.55), (1.1, 0.5))
        rows = [
            x
            for a, b in laws
            for x in readings(str(a), a * TEN[1:] ** b, scale * TEN[1:], cohort="c")
        ]
        table = forecast(rows, defaults={"wear_model": "power"}).tables["wear_lives"]
        return np.array(table.select("median_life", "critical_life", "guaranteed_life").row(0))

    assert lives(1000) == pytest.approx(1000 * lives(1))
    assert lives(1)[0] == pytest.approx(np.exp((np.log(10) - np.log(1.287) / 4) / 0.4925))


def test_the_power_model_leaves_out_a_reading_at_age_zero(part):
    row = part["power"]
    assert (row["n_readings"], row["exponent"], row["life"], row["rate"]) == pytest.approx(
        (9, 0.5, 100, 1 / 6)
    )


@pytest.mark.parametrize(("unit", "days_ahead"), [("dated", 29), ("hours", 25), ("tonnes", 50)])
def test_the_pace_of_use_puts_the_limit_on_the_calendar(part, unit, days_ahead):
    assert part[unit]["limit_on"] == TODAY + timedelta(days_ahead)
    assert part[unit]["due_on"] <= part[unit]["limit_on"]


def test_the_risk_counts_the_days_since_the_last_reading(part):
    assert 0.5 < part["dated"]["failure_probability"] < 1
    assert part["falling"]["failure_probability"] < 1e-6


def test_hours_without_a_pace_have_no_date(part):
    row = part["idle hours"]
    assert (row["limit_on"], row["failure_probability"]) == (None, None)
    assert "hours_per_day" in row["note"]


def test_one_name_in_two_places_at_once_is_two_parts(part):
    assert (part["left (mill 1)"]["life"], part["left (mill 2)"]["life"]) == pytest.approx(
        (1000, 500)
    )
    assert (part["moved"]["n_readings"], part["moved"]["asset"]) == (4, "mill 2")


def test_readings_off_the_parts_clock_are_rejected_and_copies_ignored():
    good = readings("a", TEN[:4])
    found = forecast([*good, good[0], *readings("a", [5], [9], age_unit="h"), *dated(good[:1])])
    assert sorted(pl.concat(found.rejected)["source_row"]) == [7, 8]
    assert pl.concat(found.ignored)["source_row"].to_list() == [6]
    assert found.tables["wear_forecasts"]["life"].item() == pytest.approx(1000)


def test_the_order_of_rows_does_not_matter(tables):
    shuffled = forecast(
        [CASES[i] for i in np.random.default_rng(1).permutation(len(CASES))], **SETTINGS
    )
    for name, table in tables.items():
        assert_frame_equal(shuffled.tables[name], table)


NUMBER = st.sampled_from([0.0, 1.0, 2.0, 5.0, 10.0, 1e-9, 1e-300, 1e15]) | st.floats(0, 20)
ROW = st.fixed_dictionaries(
    {
        "cohort": st.sampled_from(["line", "power"]),
        "unit": st.sampled_from("ab"),
        "point": st.sampled_from([None, None, "x"]),
        "asset": st.sampled_from([None, None, "m", "n"]),
        "age": NUMBER,
        "age_unit": st.sampled_from(["d", "d", "d", None]),
        "at": st.none()
        | st.dates(date(2024, 1, 1), date(2024, 1, 9)).map(
            lambda day: datetime(*day.timetuple()[:3])
        ),
        "value": NUMBER | st.floats(-5, 5),
        "limit": st.sampled_from([10.0, 10.0, 0.0]),
    }
)


@settings(max_examples=25)
@given(st.lists(ROW, min_size=1, max_size=30))
def test_any_readings_give_consistent_rows(rows):
    found = TABLES["wear_forecasts"].conform(forecast(rows, **SETTINGS).tables["wear_forecasts"])
    assert set(found["cohort"]) == {row["cohort"] for row in rows}
    assert not found.select("cohort", "unit").is_duplicated().any()
    assert found.filter(pl.col("life").is_null(), pl.col("note").is_null()).is_empty()
    assert found.filter((pl.col("life_lo") > pl.col("life")) | (pl.col("remaining") < 0)).is_empty()


@pytest.mark.parametrize("factor", [1000, 10, 1 / 25.4])
def test_readings_in_another_unit_are_rejected_and_the_rest_give_the_life(factor):
    later = readings("a", factor * TEN[5:7], 100 * TEN[5:7], limit=10.0 * factor)
    findings = forecast([*readings("a", TEN[:5]), *later])
    assert pl.concat(findings.rejected).select("source_row", "column_name").rows() == [
        (7, "limit"),
        (8, "limit"),
    ]
    assert findings.tables["wear_forecasts"]["life"].item() == pytest.approx(1000)


def test_a_cohort_whose_parts_are_measured_in_two_units_says_so():
    in_microns = readings("b", 1000 * (TEN + NOISE), cohort="mixed", limit=10_000.0)
    lives = forecast([*fleet("mixed"), *in_microns, *fleet("plain")]).tables["wear_lives"]
    assert lives["note"].str.contains("limits differ tenfold").to_list() == [True, False]
