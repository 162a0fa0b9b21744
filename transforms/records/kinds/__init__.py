"""The kinds of input: one for each folder of the inbox."""

from transforms.records.kinds import (
    changes,
    events,
    fatigue,
    lives,
    lubrication,
    parts,
    stops,
    wear,
)
from transforms.records.kinds.kind import Kind

KINDS: dict[str, Kind] = {
    kind.name: kind
    for subject in (lives, events, parts, wear, lubrication, fatigue, stops, changes)
    for kind in subject.KINDS
}
