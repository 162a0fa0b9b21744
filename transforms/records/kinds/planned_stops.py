"""The kind `stops`: the days on which the plant can change parts."""

from transforms.records.kinds.kind import Field, Kind

# No `dated_by`: a stop is known before its day, so a replay must keep the later ones.
STOPS = Kind(
    name="stops",
    row="A planned stop",
    fields=(
        Field(
            "at",
            "datetime",
            "When the stop begins",
            required=True,
            headed=("at", "shared.date", "at_otherwise"),
        ),
        Field("name", "text", "What the plant calls this stop"),
        Field("asset", "text", "The one machine that stops", headed=("shared.asset",)),
        Field("area", "label", "The area that stops, as in assets", headed=("assets.area",)),
    ),
)

KINDS: tuple[Kind, ...] = (STOPS,)
