"""Two simulated changes: a grease that has worked, and an alloy that is too new to judge."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from flows.demo.example import Example

_DAYS = 1460


@dataclass(frozen=True)
class Change:
    """The truth: lives in days are Weibull, and the change multiplies them by `ratio`."""

    name: str
    cohort: str
    machine: str
    machines: int
    shape: float
    scale: float
    ratio: float
    days_ago: int
    applies_to: str


GREASE = Change(
    "synthetic grease", "simulated fan bearings", "Fan", 14, 2.5, 420, 2.2, 640, "all_parts"
)
ALLOY = Change(
    "harder alloy", "simulated impellers", "Slurry pump", 8, 3.0, 480, 1.5, 260, "new_parts"
)


def example(today: date) -> Example:
    random = np.random.default_rng(5)
    lives = [row for change in (GREASE, ALLOY) for row in _lives(change, today, random)]
    changes = [
        f"{each.name},{each.cohort},{today - timedelta(each.days_ago)},{each.applies_to}\n"
        for each in (GREASE, ALLOY)
    ]
    return Example(
        files={
            "lives/simulated_fans_and_impellers.csv": (
                "cohort,asset,installed_on,removed_on,observed_on,status\n" + "".join(lives)
            ),
            "changes/simulated_changes.csv": "change,cohort,at,applies_to\n" + "".join(changes),
        }
    )


def _lives(change: Change, today: date, random: np.random.Generator) -> Iterator[str]:
    """Each machine's parts in turn. Days count from today."""
    for number in range(1, change.machines + 1):
        start = -_DAYS
        while start < 0:
            life, until_change = (
                change.scale * random.weibull(change.shape),
                -change.days_ago - start,
            )
            reached = change.applies_to == "all_parts" or until_change <= 0
            unchanged = np.clip(until_change, 0, life) if reached else life
            end = start + int(np.ceil(unchanged + change.ratio * (life - unchanged)))
            ending = f"{today + timedelta(end)},,failed" if end < 0 else f",{today},running"
            yield f"{change.cohort},{change.machine} {number},{today + timedelta(start)},{ending}\n"
            start = end
