"""The morning report."""

from pathlib import Path

from warehouse.briefing import Briefing


def write_report(path: Path, briefing: Briefing) -> None:
    pass
