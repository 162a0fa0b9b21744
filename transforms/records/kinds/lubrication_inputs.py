"""Gears and oils, which with bearings are the inputs to rated life and oil film."""

import polars as pl

from transforms.records.kinds.bearing_inputs import BEARINGS
from transforms.records.kinds.kind import Check, Field, Kind
from transforms.records.kinds.quantities import (
    OIL,
    TEMPERATURE,
    size,
)


def _limit(name: str, meaning: str) -> Field:
    return Field(name, "number", meaning, above=-273.15)


GEARS = Kind(
    name="gears",
    row="A pair of external spur or helical gears of steel",
    fields=(
        Field("gear", "label", "The pair's own name", required=True),
        size("pinion_diameter_mm", "The pinion's pitch diameter", required=True),
        Field(
            "ratio",
            "number",
            "The wheel's teeth over the pinion's",
            required=True,
            above=0,
            at_most=1000,
        ),
        size("face_width_mm", "Width of the teeth in mesh", required=True),
        size("pinion_torque_nm", "Torque on the pinion", required=True),
        size("pinion_rpm", "The pinion's speed", required=True),
        Field("pressure_angle_deg", "number", "Pressure angle", default=20, at_least=5, at_most=45),
        Field(
            "helix_deg",
            "number",
            "Helix angle, of either hand",
            default=0,
            at_least=-60,
            at_most=60,
        ),
        OIL,
        TEMPERATURE,
        size("ra_um", "Roughness Ra of each flank"),
        Field("rig_for", "label", "For a test rig: the plant's gear that it stands in for"),
    ),
    identity=("gear",),
)

OILS = Kind(
    name="oils",
    row="An oil, or a grease's base oil",
    fields=(
        Field("oil", "label", "The oil's name", required=True, headed=("shared.oil",)),
        size("viscosity_40_cst", "Kinematic viscosity at 40 °C", required=True),
        size("viscosity_100_cst", "Kinematic viscosity at 100 °C"),
        Field("density_kg_m3", "number", "Density", default=890, at_least=500, at_most=2500),
        Field(
            "piezo_per_pa",
            "number",
            "Pressure–viscosity coefficient",
            default=2e-8,
            at_least=1e-9,
            at_most=1e-7,
        ),
        _limit("min_c", "Lowest working temperature"),
        _limit("max_c", "Highest working temperature"),
        _limit("min_supply_c", "Lowest temperature at which the oil can be pumped"),
    ),
    checks=(
        Check(
            "viscosity_100_cst",
            pl.col("viscosity_100_cst") >= pl.col("viscosity_40_cst"),
            "An oil is thinner at 100 °C than at 40 °C. Check whether the two are swapped.",
        ),
        Check(
            "max_c",
            pl.col("max_c") <= pl.col("min_c"),
            "The highest working temperature is not above min_c. Check whether they are swapped.",
        ),
    ),
    identity=("oil",),
)

KINDS: tuple[Kind, ...] = (BEARINGS, GEARS, OILS)
