"""The few lines that tell a person what a release holds."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from flows.cli.output import print_rows, say, say_item
from flows.plant.folder import Plant
from flows.plant.journal import Entry
from warehouse.releases.published import REPORT
from warehouse.releases.query import Reader, open_release

_MOST_COHORTS = 12
_MOST_PARTS = 5


@dataclass(frozen=True)
class Top:
    """The watchlist's first parts, and the number of those that have no rank."""

    parts: Sequence[dict[str, Any]] = ()
    unranked: int = 0


def print_summary(plant: Plant, entry: Entry, as_of: date | None) -> None:
    current = plant.published.pointer(as_of).path
    say(f"Published {shown_path(current)}, as of {entry.as_of}.")
    with open_release(plant.published.releases(as_of) / entry.run_id) as release:
        ((files, kept, ignored, rejected),) = release.rows(
            "SELECT count(*), sum(rows_kept), sum(rows_ignored), sum(rows_rejected) FROM sources"
        )
        if not files:
            folder = shown_path(plant.inbox / "lives")
            say(f"The inbox is empty. Put a file of lives into {folder}.")
            return
        say(f"Files: {files:,}. Rows: {kept:,} kept, {ignored:,} ignored, {rejected:,} rejected.")
        _print_lives(release)
        print_watchlist(watchlist_top(release))
    say(f"\nThe report: {shown_path(current / REPORT)}")


def watchlist_top(release: Reader) -> Top:
    ((unranked,),) = release.rows("SELECT sum(count) FROM watchlist WHERE rank IS NULL")
    answer = release.ask(
        f"""SELECT rank, cohort, unit, asset, position, failure_probability, horizon_days,
        due_on, reason FROM watchlist WHERE rank IS NOT NULL ORDER BY rank LIMIT {_MOST_PARTS}"""
    )
    return Top([dict(zip(answer.columns, row, strict=True)) for row in answer.rows], unranked or 0)


def print_watchlist(top: Top) -> None:
    if top.parts:
        say("\nWhat to change next:")
    for part in top.parts:
        names = dict.fromkeys(filter(None, (part["asset"], part["position"], part["unit"])))
        say_item(f"{', '.join(names) or 'A part'} ({part['cohort']}): {part['reason']}")
    if top.unranked:
        say(f"Running parts that cannot be judged: {top.unranked:,}. The watchlist says why.")


def shown_path(path: Path) -> str:
    """From here, where that is shorter."""
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


def _print_lives(release: Reader) -> None:
    rows = release.rows(
        """SELECT cohort, n_failures, shape, b10, b10_lo, f.age_unit, f.quality
        FROM life_fits f LEFT JOIN life_indicators USING (cohort, mode)
        WHERE mode = 'all' ORDER BY cohort""",
    )
    if not rows:
        return
    say("\nHow long parts last (1 in 10 fails by B10; its lower bound allows for the doubt):\n")
    print_rows(
        ("cohort", "failures", "shape", "B10", "at least", "unit", "quality"),
        (
            [float(f"{cell:.3g}") if isinstance(cell, float) else cell for cell in row]
            for row in rows[:_MOST_COHORTS]
        ),
    )
    if len(rows) > _MOST_COHORTS:
        say(f"… and {len(rows) - _MOST_COHORTS:,} more, in life_fits and life_indicators.")
