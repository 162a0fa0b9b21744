"""What a log leaves in doubt, and the lines of resurs.toml that settle it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

import polars as pl

from transforms.records.quoting import section


@dataclass(frozen=True)
class LogDoubt:
    """`cures` lead from the start of a sentence, such as "If it did", to lines for the source."""

    source: str
    log: str
    topic: Literal["span", "assumption"]
    text: str
    cures: Mapping[str, str]
    is_of_end: bool = False

    @property
    def warning(self) -> str:
        cures = (
            f"{case}, put this in resurs.toml:\n{section(self.source, lines)}"
            for case, lines in self.cures.items()
        )
        return "\n".join([f"{self.source}: {self.text}", *cures])

    @property
    def note(self) -> str:
        """On one line, and with the first cure alone."""
        cures = (
            f" {case}, write {' and '.join(lines.splitlines())} under its [sources]."
            for case, lines in self.cures.items()
        )
        return f"{self.source}: {self.text}{next(cures, '')}"


def doubt_notes(doubts: Iterable[LogDoubt], feeds: pl.DataFrame) -> pl.DataFrame:
    """Each doubt as a note on the cohorts that its log feeds."""
    notes = pl.DataFrame(
        [(doubt.log, doubt.note) for doubt in doubts],
        {"log": pl.String, "note": pl.String},
        orient="row",
    )
    cohorts = feeds.select("log", "cohort").unique()
    return notes.join(cohorts, on="log", maintain_order="left").select("cohort", "note")


def warnings_by_source(doubts: Iterable[LogDoubt]) -> pl.DataFrame:
    rows = [(doubt.source, doubt.topic, doubt.warning) for doubt in doubts]
    frame = pl.DataFrame(rows, dict.fromkeys(("source", "topic", "text"), pl.String), orient="row")
    return frame.group_by("source").agg(warnings=pl.struct("topic", "text"))
