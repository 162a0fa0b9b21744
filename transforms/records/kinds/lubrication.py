"""Gears and oils, which with bearings are the inputs to rated life and oil film."""

import polars as pl

from transforms.records.kinds.bearings import BEARINGS
from transforms.records.kinds.kind import Check, Field, Kind
from transforms.records.kinds.quantities import (
    CELSIUS,
    CST,
    DEGREES,
    MM,
    OIL,
    OIL_NAMES,
    RPM,
    TEMPERATURE,
    UM,
    size,
    with_units,
)


def _limit(name: str, meaning: str, headers: str) -> Field:
    return Field(name, "number", meaning, aliases=with_units(headers, CELSIUS), above=-273.15)


GEARS = Kind(
    name="gears",
    row="A pair of external spur or helical gears of steel",
    fields=(
        Field(
            "gear",
            "label",
            "The pair's own name",
            required=True,
            aliases=("gearbox", "передача", "редуктор", "Getriebe", "Radpaar"),
        ),
        size(
            "pinion_diameter_mm",
            "The pinion's pitch diameter",
            "pinion diameter|d1|диаметр шестерни|Ritzeldurchmesser",
            MM,
            required=True,
        ),
        Field(
            "ratio",
            "number",
            "The wheel's teeth over the pinion's",
            required=True,
            aliases=("gear ratio", "передаточное число", "Übersetzung", "Zähnezahlverhältnis"),
            above=0,
            at_most=1000,
        ),
        size(
            "face_width_mm",
            "Width of the teeth in mesh",
            "face width|b|ширина венца|ширина зуба|Zahnbreite",
            MM,
            required=True,
        ),
        size(
            "pinion_torque_nm",
            "Torque on the pinion",
            "pinion torque|T1|момент на шестерне|Ritzelmoment",
            "Nm|N·m|Нм|Н·м",
            required=True,
        ),
        size(
            "pinion_rpm",
            "The pinion's speed",
            "pinion speed|n1|частота вращения шестерни|Ritzeldrehzahl",
            RPM,
            required=True,
        ),
        Field(
            "pressure_angle_deg",
            "number",
            "Pressure angle",
            aliases=with_units("pressure angle|угол зацепления|Eingriffswinkel", DEGREES),
            default=20,
            at_least=5,
            at_most=45,
        ),
        Field(
            "helix_deg",
            "number",
            "Helix angle, of either hand",
            aliases=with_units("helix angle|угол наклона зубьев|Schrägungswinkel", DEGREES),
            default=0,
            at_least=-60,
            at_most=60,
        ),
        OIL,
        TEMPERATURE,
        size("ra_um", "Roughness Ra of each flank", "Ra|roughness|шероховатость|Rauheit", UM),
        Field(
            "rig_for",
            "label",
            "For a test rig: the plant's gear that it stands in for",
            aliases=("test rig for", "стенд для", "Prüfstand für"),
        ),
    ),
    identity=("gear",),
)

OILS = Kind(
    name="oils",
    row="An oil, or a grease's base oil",
    fields=(
        Field("oil", "label", "The oil's name", required=True, aliases=OIL_NAMES),
        size(
            "viscosity_40_cst",
            "Kinematic viscosity at 40 °C",
            "KV40|viscosity at 40 °C|вязкость при 40 °C|вязкость при 40 °С|Viskosität bei 40 °C",
            CST,
            required=True,
        ),
        size(
            "viscosity_100_cst",
            "Kinematic viscosity at 100 °C",
            "KV100|viscosity at 100 °C|вязкость при 100 °C|вязкость при 100 °С"
            "|Viskosität bei 100 °C",
            CST,
        ),
        Field(
            "density_kg_m3",
            "number",
            "Density",
            aliases=with_units("density|плотность|Dichte", "kg/m3|kg/m³|кг/м3|кг/м³"),
            default=890,
            at_least=500,
            at_most=2500,
        ),
        Field(
            "piezo_per_pa",
            "number",
            "Pressure–viscosity coefficient",
            aliases=with_units(
                "pressure-viscosity coefficient|пьезокоэффициент|Druck-Viskositäts-Koeffizient",
                "1/Pa|1/Па",
            ),
            default=2e-8,
            at_least=1e-9,
            at_most=1e-7,
        ),
        _limit(
            "min_c",
            "Lowest working temperature",
            "min temperature|минимальная температура|Mindesttemperatur",
        ),
        _limit(
            "max_c",
            "Highest working temperature",
            "max temperature|максимальная температура|Höchsttemperatur",
        ),
        _limit(
            "min_supply_c",
            "Lowest temperature at which the oil can be pumped",
            "min supply temperature|минимальная температура подачи|Mindestvorlauftemperatur",
        ),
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
