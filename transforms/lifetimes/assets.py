"""What a life takes from its asset."""

import polars as pl

from transforms.night import Night
from transforms.records.kinds.kind import EXTRA


def extras(frame: pl.DataFrame) -> list[str]:
    """The file's other columns, which a life takes from the record that starts it."""
    return [name for name in frame.columns if name.startswith(EXTRA) or name == "attributes"]


def asset_register(night: Night) -> pl.DataFrame:
    """One row for each asset. Of several, the fullest stands, wherever it is in the file."""
    assets = night.records["assets"].drop("attributes", strict=False)
    facts = ["type", "area", "hours_per_day", "criticality", "installed_on", *extras(assets)]
    filled = pl.sum_horizontal(pl.col(facts).is_not_null())
    return (
        assets.sort(filled, *facts).unique("asset", keep="last").select("asset", *facts).rechunk()
    )


def with_asset_facts(lives: pl.DataFrame, assets: pl.DataFrame, night: Night) -> pl.DataFrame:
    """`lives` with criticality, hours_per_day (the asset's, else the cohort's) and factors."""
    factors = {name: name for name in extras(assets)} | {
        EXTRA + name: name for name in ("type", "area") if assets[name].is_not_null().any()
    }
    facts = assets.select("asset", "criticality", own_hours="hours_per_day", **factors)
    shared = [name for name in factors if name in lives.columns]
    joined = lives.join(facts, on="asset", how="left", maintain_order="left", suffix=" of asset")
    return (
        night.with_settings(joined, "hours_per_day")
        .with_columns(
            *(pl.coalesce(name, f"{name} of asset") for name in shared),
            hours_per_day=pl.coalesce("own_hours", "hours_per_day"),
        )
        .drop("own_hours", *(f"{name} of asset" for name in shared))
    )
