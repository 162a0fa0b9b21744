"""The kind `parts`: a dictionary that finds the part in the free text of an event."""

from transforms.records.kinds.kind import Field, Kind

PARTS = Kind(
    name="parts",
    row="A part, and the words for it",
    fields=(
        Field("part", "label", "The name that the position gets", required=True),
        Field("words", "text", "The phrases that name it, with ; between them", required=True),
        Field("unless", "text", "Phrases that rule it out, with ; between them"),
    ),
    identity=("part",),
)

KINDS: tuple[Kind, ...] = (PARTS,)
