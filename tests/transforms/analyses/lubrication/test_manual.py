"""The docs page's query, on the demo's illustrative machines."""

import re
from datetime import date
from pathlib import Path

import pytest
from pytest import approx

from flows.demo import mill_drives
from tests.plants import Plant

PAGE = (Path(__file__).parents[4] / "docs/methods/lubrication.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    example = mill_drives.example(date(2024, 1, 1))
    plant = Plant(tmp_path_factory.mktemp("mill")).configure(example.settings)
    for source, text in example.files.items():
        plant.drop(source, text)
    lives = (f"simulated work-roll bearings,{hours}\n" for hours in range(2000, 8000, 500))
    return plant.drop("lives/rolls.csv", "cohort,age_h\n" + "".join(lives)).run()


def test_the_query_ranks_bearings_by_their_shortfall_and_gives_their_regime(release):
    (query,) = re.findall(r"```sql\n(.*?)```", PAGE, flags=re.DOTALL)
    b10 = release.row("life_indicators", mode="all")["b10"]
    stands = release.bearing_ratings.filter(line="illustrative mill").sort("l10m_h").reverse()
    found = release.sql(query)
    assert [row[:2] for row in found] == stands.select("bearing", "regime").rows()
    assert [row[2] for row in found] == approx((b10 / stands["l10m_h"]).to_list(), abs=5e-4)


def test_the_demo_shows_an_oil_to_change_to_starved_casters_and_a_rig(release):
    assert release.rejected_rows.is_empty()
    assert release.oil_choices.filter("chosen").select("line", "oil").rows() == [
        ("illustrative caster", "illustrative VG 680"),
        ("illustrative mill", "illustrative VG 460"),
    ]
    casters = release.bearing_ratings.filter(cohort="simulated caster-roll bearings")
    assert set(casters["regime"]) == {"boundary"}
    assert release.gear_ratings["matching_rpm"].count() == 1
