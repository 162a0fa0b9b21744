"""A plant folder of the first release opens whole, with nothing left in its inbox.

stored/plant.tar.xz is never made again. It holds two nights of invented records: lives with one
bad row, a log in two rolling exports, wear readings and a load record. The expected values are the
tables that the first release itself published there.
"""

import tarfile
from pathlib import Path

import polars as pl
from polars.testing import assert_frame_equal

from tests.plants import Release

_KEPT = {
    "sources": ("source", "sha256", "delivered_at", "rows_read", "rows_kept", "rows_rejected"),
    "rejected_rows": ("source", "source_row", "raw"),
    "lifetimes": ("cohort", "unit", "asset", "age", "status", "mode", "delivery", "source_row"),
    "asset_trends": ("asset", "n_failures", "mttr_h"),
    "wear_forecasts": ("unit", "point", "n_readings", "last_age", "last_value", "wear_limit"),
    "load_records": ("record", "channel", "cycles", "min_load", "max_load"),
}
_KEPT_WHOLE = ("load_cycles", "load_transitions", "runs", "indicator_history")


def test_it_keeps_every_record_its_load_cycles_and_its_history(plant, no_audit):
    with tarfile.open(Path(__file__).parent / "stored/plant.tar.xz") as archive:
        archive.extractall(plant.root.parent, filter="data")
    first = Release(plant.root / "published/current")
    before = {name: getattr(first, name).select(columns) for name, columns in _KEPT.items()}
    before |= {name: getattr(first, name) for name in _KEPT_WHOLE}
    # A release is written before its own run has ended.
    before["runs"] = before["runs"].drop("finished_at")
    assert not [path for path in (plant.root / "inbox").rglob("*") if path.is_file()]

    release = plant.run()

    for name, old in before.items():
        new = getattr(release, name).select(old.columns)
        if "run_id" in old.columns:
            assert new["run_id"].n_unique() == 3
            new = new.filter(pl.col("run_id") != release.folder.name)
        assert not old.is_empty()
        assert_frame_equal(new, old)
