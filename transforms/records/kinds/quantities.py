"""Columns that bearings, gears and oils share. A header names its unit, so none is guessed."""

from transforms.records.kinds.kind import Field

OIL = Field("oil", "label", "The oil in use, by its name in `oils`", headed=("shared.oil",))
TEMPERATURE = Field(
    "temperature_c",
    "number",
    "The oil's temperature at work",
    headed=("shared.temperature",),
    above=-273.15,
    at_most=1000,
)


def size(name: str, meaning: str, *, required: bool = False) -> Field:
    """A positive quantity. The limits are far beyond any machine, and keep powers finite."""
    return Field(name, "number", meaning, required, above=0, at_least=1e-9, at_most=1e9)
