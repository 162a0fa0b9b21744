"""The kinds of input: one for each folder of the inbox."""

from transforms.records.kinds import (
    events,
    fatigue,
    lives,
    lubrication,
    made_changes,
    part_words,
    planned_stops,
    wear,
)
from transforms.records.kinds.kind import Kind

KINDS: dict[str, Kind] = {
    kind.name: kind
    for subject in (
        lives,
        events,
        part_words,
        wear,
        lubrication,
        fatigue,
        planned_stops,
        made_changes,
    )
    for kind in subject.KINDS
}
