"""What the steps of one run share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Protocol, TypeVar

from flows.plant.folder import Plant
from flows.plant.journal import Entry
from flows.plant.settings_file import Settings

Result = TypeVar("Result")


class Step(Protocol):
    """Does one named piece of work: directly, or as a Prefect task."""

    def __call__(self, name: str, work: Callable[[], Result], /) -> Result: ...


def directly(name: str, work: Callable[[], Result], /) -> Result:
    return work()


@dataclass(frozen=True)
class Run:
    """`entry` is this run's record, which the steps add to; `earlier` is the journal before it."""

    plant: Plant
    settings: Settings
    entry: Entry
    earlier: Sequence[Entry]
    as_of: date
    replay: bool

    @property
    def replayed_day(self) -> date | None:
        return self.as_of if self.replay else None
