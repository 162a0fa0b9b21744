"""The kinds from which lives are worked out: `events`, `assets` and `meters`."""

from transforms.kinds.kind import Field, Kind

_ASSET = Field("asset", "text", "The machine", required=True)
_EVENTS = ("installed", "failed", "replaced", "repaired", "retired", "ignore")

EVENTS = Kind(
    name="events",
    row="A line of a failure log or a work order",
    fields=(
        _ASSET,
        Field("at", "datetime", "When it happened", required=True),
        Field("event", "word", "What happened", words=dict.fromkeys(_EVENTS, ()), default="failed"),
        Field("position", "label", "The place on the machine"),
        Field("cohort", "label", "The set of parts expected to last alike"),
        Field("mode", "label", "How the part failed"),
        Field("event_id", "text", "Number of the order or notification"),
        Field("downtime_h", "number", "Hours that the machine stood", at_least=0),
        Field("cost", "number", "What the event cost"),
    ),
    dated_by="at",
    identity=("event_id", "log"),
)

ASSETS = Kind(
    name="assets",
    row="A machine",
    fields=(
        _ASSET,
        Field("type", "label", "The type of machine"),
        Field("area", "label", "Where it stands"),
        Field("hours_per_day", "number", "Operating hours a day", above=0, at_most=24),
        Field("criticality", "word", "A is the worst", words={"A": (), "B": (), "C": ()}),
    ),
    identity=("asset",),
)

METERS = Kind(
    name="meters",
    row="A reading of a machine's counter",
    fields=(
        _ASSET,
        Field("at", "datetime", "When it was read", required=True),
        Field("reading", "number", "The counter", required=True, with_unit=True, at_least=0),
    ),
    dated_by="at",
)

KINDS: tuple[Kind, ...] = (EVENTS, ASSETS, METERS)
