"""The kinds of input: one for each folder of the inbox."""

from transforms.records.kinds import events, fatigue, lives, lubrication, wear
from transforms.records.kinds.kind import Kind

KINDS: dict[str, Kind] = {
    kind.name: kind
    for subject in (lives, events, wear, lubrication, fatigue)
    for kind in subject.KINDS
}
