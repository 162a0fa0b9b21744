"""An earlier run's result serves only where working it out again would give the same."""

import os
from dataclasses import replace
from datetime import date, timedelta

import polars as pl
import pytest

from flows import result_cache
from flows.result_cache import ResultCache
from tests.transforms.lifetimes.nights import night_of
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
