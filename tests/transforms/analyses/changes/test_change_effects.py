"""Recorded changes and their verdicts, through the command line."""

from datetime import date, timedelta
from importlib.resources import files

import numpy as np
import polars as pl
import pytest
from pytest import approx
from scipy import stats

from tests.plants import Plant

TODAY = date.today()
MILL = pl.read_csv((files("flows.demo") / "data/mill_bearings.csv").read_bytes())
OLD = (110, 150, 170, 200, 230, 260)


def ago(days):
    return TODAY - timedelta(days)


def lives(cohort, start, ages, status="failed", **more):
    """Parts that were installed so many days ago."""
    return [
        {"cohort": cohort, "installed_on": start and ago(start), "age_d": age, "status": status}
        | more
        for age in ages
    ]


def times(ratio):
    return [ratio * age for age in OLD]


def mill(cohort, failed):
    new = pl.DataFrame(
        {
            "age_h": [*failed, *[9000] * (20 - len(failed))],
            "status": ["failed"] * len(failed) + ["running"] * (20 - len(failed)),
            "installed_on": "2014-01-01",
        }
    )
    return pl.concat([MILL, new], how="diagonal").with_columns(cohort=pl.lit(cohort))


def spells(cohort, ratios):
    """Each 600 days bring new parts with another life. The change comes before the last."""
    starts = range(600 * len(ratios), 0, -600)
    return [
        row
        for start, ratio in zip(starts, ratios, strict=True)
        for row in lives(cohort, start, times(ratio) * 3)
    ]


LIVES = [
    *spells("steady", (1, 1, 1, 1, 1, 1.4)),
    *spells("drifting", (1.3, 0.5, 1.3, 0.5, 1, 1.4)),
    *lives("twice", 3000, OLD),
    *lives("twice", 2000, times(2)),
    *lives("twice", 1000, times(3)),
    # Each got the oil at the age of 100, and lived three times as long from then on.
    *lives("oil", 3000, OLD),
    *lives("oil", 1100, [100 + 3 * (age - 100) for age in OLD]),
    *lives("one machine", 3000, OLD, asset="A"),
    *lives("one machine", 900, OLD, asset="B"),
    *lives("one machine", 900, times(0.5), asset="A"),
    *lives("modes", 3000, OLD, mode="heat"),
    *lives("modes", 900, OLD, mode="wear"),
    *lives("modes", 900, [200], "running"),
    *lives("same", 3000, OLD * 5),
    *lives("same", 900, OLD * 5),
    *lives("twins", 3000, OLD),
    *lives("twins", 900, times(2)),
    *lives("young", 3000, OLD),
    *lives("young", 20, [20] * 4, "running"),
    *lives("few", 3000, OLD[:4]),
    *lives("undated", None, OLD),
    *lives("undated", 900, times(2)),
]
CHANGES = f"""\
change,cohort,at,applies_to,asset,mode
new,three failed,2014-01-01,,,
new,none failed,2014-01-01,,,
first,twice,{ago(2000)},,,
second,twice,{ago(1000)},,,
oil,oil,{ago(1000)},all_parts,,
cheap,one machine,{ago(1000)},,A,
cooler,modes,{ago(1000)},,,Heat
paint,same,{ago(1000)},,,
seal,twins,{ago(1000)},,,
shaft,twins,{ago(1000)},,,
new,young,{ago(20)},,,
new,few,{ago(1000)},,,
new,undated,{ago(1000)},,,
new,misspelt,{ago(1000)},,,
clash,few,{ago(10)},,,
clash,few,{ago(11)},,,
oil,steady,{ago(600)},all_parts,,
oil,drifting,{ago(600)},all_parts,,
hard,plates,{ago(300)},,,
hard,tools,{ago(300)},,,
oil,slides,{ago(300)},all_parts,,
"""
BEFORE, AFTER = np.array([2.1, 2.9, 2.4, 3.3]) / 100, np.array([1.0, 1.3, 1.2]) / 100


def readings(cohort, start, paths, ages):
    return [
        {"cohort": cohort, "unit": f"{start}-{number}", "at": ago(start - age), "age_d": age}
        | {"value": 50 - path(age), "limit": 10}
        for number, path in enumerate(paths)
        for age in ages
    ]


def straight(rates):
    return [lambda age, rate=rate: rate * age for rate in rates]


WEAR = [
    *readings("plates", 900, straight(BEFORE), (50, 100, 200)),
    *readings("plates", 300, straight(AFTER), (50, 100, 200)),
    *readings("plates", 10, straight([0]), (0,)),
    *(
        each
        for start, ages in ((900, range(0, 600, 50)), (200, (0, 50, 100)))
        for each in readings(
            "tools", start, [lambda age, r=r: r * age**2 / 1000 for r in BEFORE], ages
        )
    ),
    *readings(
        "slides",
        500,
        [lambda age, rate=rate: rate * (age - max(age - 200, 0) * 0.75) for rate in BEFORE],
        range(0, 500, 100),
    ),
]


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("changes")).drop("changes/changes.csv", CHANGES)
    plant.drop("lives/lives.csv", pl.DataFrame(LIVES, infer_schema_length=None))
    plant.drop("lives/three.csv", mill("three failed", [4100, 6900, 8300]))
    plant.drop("lives/none.csv", mill("none failed", []))
    return plant.drop("wear/wear.csv", pl.DataFrame(WEAR)).run()


def effect(release, cohort, *columns, **key):
    row = release.row("change_effects", cohort=cohort, **key)
    return tuple(row[name] for name in columns)


def test_new_bearings_against_a_mills_old_ones(release):
    columns = ("failures_before", "failures_after", "life_ratio", "life_ratio_lo", "life_ratio_hi")
    assert effect(release, "three failed", *columns) == approx((21, 3, 4.528, 2.508, 11.56), 2e-4)
    assert effect(release, "none failed", *columns) == (21, 0, None, approx(4.211, 2e-4), None)
    verdict, used, note = effect(release, "none failed", "verdict", "forecast_ratio", "note")
    assert (verdict, used) == ("longer", approx(4.211, rel=2e-4))
    assert "Whatever else changed" in note
    assert "bad spell" in note


def test_each_of_two_changes_is_compared_with_what_came_just_before_it(release):
    columns = ("failures_before", "failures_after", "life_ratio")
    assert effect(release, "twice", *columns, change="first") == approx((6, 6, 2))
    assert effect(release, "twice", *columns, change="second") == approx((6, 6, 1.5))


def test_an_oil_acts_on_the_rest_of_a_life(release):
    after, low, high = effect(release, "oil", "failures_after", "life_ratio_lo", "life_ratio_hi")
    assert after == 6
    assert 1.8 < low < 3 < high


def test_a_gain_no_larger_than_the_cohorts_own_drift_is_not_proven(release):
    assert effect(release, "steady", "verdict", "life_ratio") == ("longer", approx(1.4))
    verdict, low, used, note = effect(
        release, "drifting", "verdict", "life_ratio_lo", "forecast_ratio", "note"
    )
    assert (verdict, low > 1, used) == ("too_early", True, None)
    assert "own drift" in note


def test_a_change_on_one_machine_leaves_the_others_as_they_were(release):
    columns = ("failures_before", "life_ratio", "verdict")
    assert effect(release, "one machine", *columns) == (12, approx(0.5), "shorter")


def test_a_cure_for_one_mode_enters_the_forecasts_by_what_it_does_to_all(release):
    mode, after, verdict, used = effect(
        release, "modes", "mode", "failures_after", "verdict", "forecast_ratio"
    )
    assert (mode.lower(), after, verdict) == ("heat", 0, "longer")
    assert used == approx(1, abs=0.06)


def test_close_bounds_around_1_are_no_difference(release):
    assert effect(release, "same", "verdict", "forecast_ratio") == ("no_difference", None)


def test_two_changes_of_one_day_count_once(release):
    twins = release.change_effects.filter(cohort="twins")
    assert twins["life_ratio"].to_list() == approx([2, 2])
    assert twins["forecast_ratio"].to_list() == approx([2, None])
    assert '"shaft" was made on the same day' in twins["note"][0]


@pytest.mark.parametrize(
    ("cohort", "change", "words"),
    [
        ("young", "new", "more days: if none of the 4 running parts"),
        ("few", "new", "takes 5 failures before the change to judge it, and there are 4"),
        ("undated", "new", "For 6 of 12 lives the dates do not tell"),
        ("misspelt", "new", 'No life or wear reading has the cohort "misspelt"'),
    ],
)
def test_too_early_says_what_is_lacking(release, cohort, change, words):
    verdict, note = effect(release, cohort, "verdict", "note", change=change)
    assert verdict == "too_early"
    assert words in note


def test_a_misspelt_cohort_is_warned_of_and_rows_that_clash_are_rejected(release):
    assert 'the cohort "misspelt"' in release.row("runs")["note"]
    assert release.rejected_rows["raw"].to_list() == ["clash"] * 2


def test_wear_rates_are_compared_by_welchs_t_on_their_logs(release):
    welch = stats.ttest_ind(np.log(BEFORE), np.log(AFTER), equal_var=False)
    bounds = effect(release, "plates", "life_ratio_lo", "life_ratio_hi")
    assert bounds == approx(np.exp(welch.confidence_interval(0.9)))
    assert effect(release, "plates", "basis", "verdict") == ("wear", "longer")
    assert effect(release, "slides", "life_ratio", "parts_after") == approx((4, 4))


def test_wear_forecasts_go_by_wear_since_a_proven_change(release):
    slides = release.wear_forecasts.filter(cohort="slides").sort("unit")
    assert slides["rate"].to_list() == approx(-BEFORE / 4, rel=1e-3)
    unread = release.row("wear_forecasts", cohort="plates", unit="10-0")
    assert unread["rate"] == approx(-AFTER.mean(), rel=0.05)


def test_young_parts_do_not_look_better_just_because_wear_speeds_up(release):
    assert effect(release, "tools", "life_ratio") == approx((1,))
