"""Columns that bearings, gears and oils share. A header names its unit, so none is guessed."""

from transforms.records.kinds.kind import Field


def with_units(names: str, units: str) -> tuple[str, ...]:
    """Every header of the form "name, unit". Alternatives are parted by a bar."""
    return tuple(f"{name}, {unit}" for name in names.split("|") for unit in units.split("|"))


KN, MM, UM = "kN|кН", "mm|мм", "um|µm|мкм"
CELSIUS, DEGREES = "°C|C|°С", "deg|°|град|Grad"
CST, RPM = "cSt|mm2/s|mm²/s|сСт|мм2/с|мм²/с", "rpm|r/min|1/min|U/min|об/мин"

OIL_NAMES = ("lubricant", "масло", "марка масла", "смазка", "Öl", "Schmierstoff")
OIL = Field("oil", "label", "The oil in use, by its name in `oils`", aliases=OIL_NAMES)
TEMPERATURE = Field(
    "temperature_c",
    "number",
    "The oil's temperature at work",
    aliases=with_units(
        "temperature|oil temperature|температура|температура масла|Temperatur|Öltemperatur",
        CELSIUS,
    ),
    above=-273.15,
    at_most=1000,
)


def size(name: str, meaning: str, headers: str, units: str, *, required: bool = False) -> Field:
    """A positive quantity. The limits are far beyond any machine, and keep powers finite."""
    aliases = with_units(headers, units)
    return Field(name, "number", meaning, required, aliases, above=0, at_least=1e-9, at_most=1e9)
