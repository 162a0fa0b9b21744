"""The kind `changes`: what was done to make a cohort last longer."""

from transforms.records.kinds.kind import Field, Kind

CHANGES = Kind(
    name="changes",
    row="A change of oil, material or design",
    fields=(
        Field(
            "change", "label", "The change's name. Rows of one name are one change", required=True
        ),
        Field(
            "cohort",
            "label",
            "The parts whose life it should change",
            required=True,
            headed=("shared.cohort",),
        ),
        Field("at", "datetime", "When it took effect", required=True, headed=("at", "shared.date")),
        Field(
            "applies_to",
            "word",
            "Whether it reaches only parts fitted from then on, or also those in place",
            words=("new_parts", "all_parts"),
            default="new_parts",
        ),
        Field(
            "asset",
            "text",
            "The machine, if the change was not made on all",
            headed=("shared.asset",),
        ),
        Field(
            "mode",
            "label",
            "The failure mode that it is aimed at; all if empty",
            headed=("shared.mode",),
        ),
    ),
    dated_by="at",
    identity=("change", "cohort", "asset", "mode"),
)

KINDS: tuple[Kind, ...] = (CHANGES,)
