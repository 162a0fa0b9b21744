"""An earlier run's result serves only where working it out again would give the same."""

import os
from dataclasses import replace
from datetime import date, timedelta

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from flows import result_cache
from flows.result_cache import ResultCache
from tests.transforms.lifetimes.nights import night_of
from transforms.analyses.factors import step as factors
from transforms.analyses.fits import step as fits
from transforms.analyses.risk import backtests
from transforms.frames.digests import digest
from transforms.lifetimes import build_lives

LOG = "asset,at,position\n" + "".join(
    f"P{row % 4},{date(2023, 1, 1) + timedelta(17 * row + row % 7)},seal\n" for row in range(43)
)
FRAME = pl.DataFrame({"name": ["a", "b"], "x": [1.0, None], "cycles": [[1.0, 2.0], []]})


def backtests_of(night):
    return backtests.run_backtests(night.with_tables(build_lives(night).tables)).tables


def test_backtests_are_kept_until_a_record_a_setting_or_the_code_changes(tmp_path, monkeypatch):
    cache = ResultCache(tmp_path)
    first = backtests_of(replace(night_of(events=LOG), recall=cache))
    assert first["backtests"]["expected_failures"].count() == 4

    def replayed(*_):
        raise LookupError

    def tonight(**night):
        return backtests_of(replace(night_of(**{"events": LOG, **night}), recall=cache))

    monkeypatch.setattr(backtests, "backtest", replayed)
    again = tonight(as_of=date(2025, 1, 11))
    assert all(again[name].equals(table) for name, table in first.items())
    for change in (
        {"events": LOG.replace("P0,2023-01-01", "P0,2023-01-02")},
        {"assets": "asset,criticality\nP0,A"},
        {"settings": "defaults.assumed_shape = 2.0"},
    ):
        with pytest.raises(LookupError):
            tonight(**change)
    monkeypatch.setattr(result_cache, "_code_version", lambda: "newer")
    with pytest.raises(LookupError):
        tonight()


@pytest.mark.parametrize(
    ("module", "work", "step"),
    [(fits, "bound_and_check", fits.fit_lives), (factors, "screen", factors.find_factors)],
)
def test_fits_and_factors_are_kept_until_a_life_or_a_setting_changes(
    tmp_path, monkeypatch, module, work, step
):
    lives = "age,age_unit,status,mode,supplier\n" + "".join(
        f"{100 + row * 37 % 90 + row % 2 * 60},d,failed,{'abc'[row % 3]},{'AB'[row % 2]}\n"
        for row in range(60)
    )

    def tonight(**changes):
        night = replace(night_of(**{"lives": lives, **changes}), recall=ResultCache(tmp_path))
        return step(night.with_tables(build_lives(night).tables))

    def worked_out(_):
        raise LookupError

    first = tonight()
    assert first.tables
    monkeypatch.setattr(module, work, worked_out)
    again = tonight(as_of=date(2025, 1, 11))
    assert again.remarks == first.remarks
    for name, table in first.tables.items():
        assert_frame_equal(again.tables[name], table, check_exact=True)
    for change in (
        {"lives": lives.replace("\n100,", "\n101,")},
        {"lives": lives.replace("failed", "running", 1)},
        {"settings": "defaults.confidence = 0.8"},
    ):
        with pytest.raises(LookupError):
            tonight(**change)


@pytest.mark.parametrize(
    "other",
    [
        FRAME.with_columns(x=pl.Series([None, 1.0])),
        FRAME.with_columns(cycles=pl.Series([[2.0, 1.0], []])),
        FRAME.rename({"x": "y"}),
        pl.concat([FRAME, FRAME]),
    ],
)
def test_a_digest_knows_every_cell_but_not_the_order_of_the_rows(other):
    assert digest(FRAME.reverse()) == digest(FRAME) != digest(other)


def test_a_damaged_entry_is_worked_out_again_and_an_unused_one_is_dropped(tmp_path):
    cache = ResultCache(tmp_path)
    cache(["key"], lambda: [FRAME])
    (path,) = tmp_path.iterdir()
    assert cache(["key"], list)[0].equals(FRAME)
    path.write_bytes(path.read_bytes().replace(b"name", b"nome"))
    assert cache(["key"], list) == []
    cache.drop_unused()
    assert path.exists()
    os.utime(path, (0, 0))
    cache.drop_unused()
    assert not path.exists()
