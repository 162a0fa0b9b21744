"""After the filing: what the files leave open together, and a few of their lives."""

import tomllib
from collections.abc import Sequence
from contextlib import suppress

from flows.cli.output import say_item
from flows.intake.candidates import Candidate
from flows.intake.inbox import files_below
from flows.intake.onboarding.drafts import draft, write_settings
from flows.intake.onboarding.filing import Filing
from flows.intake.onboarding.preview import KINDS_OF_LIVES, Preview
from flows.intake.onboarding.prompts import NoAnswer, choose
from flows.plant.folder import Plant
from flows.plant.settings_file import load_settings
from transforms.lifetimes.doubts import LogDoubt
from transforms.records.kinds import KINDS
from transforms.records.quoting import section
from transforms.records.result import Reading, Refusal


def look_at_lives(plant: Plant, filings: Sequence[Filing], asks: bool) -> bool:
    """Returns whether it has drafted settings."""
    readings = {
        each.source: each.reading
        for each in filings
        if each.reading and each.source.startswith(KINDS_OF_LIVES)
    }
    if not readings:
        return False
    readings |= _companions(plant, readings)
    preview, asked = Preview(readings, load_settings(plant)), set()
    # One answer may settle another doubt, or change it.
    while asks and (doubts := [each for each in preview.doubts if each.text not in asked]):
        asked.add(doubts[0].text)
        if _settle(doubts[0], plant):
            preview = Preview(readings, load_settings(plant))
    for doubt in preview.doubts:
        say_item(f"{doubt.source}: {doubt.text}")
        cures = {f"{case},": section(doubt.source, line) for case, line in doubt.cures.items()}
        if cures:
            draft(plant, [f"{doubt.source}: {doubt.text}"], cures)
    preview.show()
    return any(doubt.cures for doubt in preview.doubts)


def _companions(plant: Plant, readings: dict[str, Reading]) -> dict[str, Reading]:
    """A log is judged with the register that was filed before it, and a register with the logs."""
    kinds = {source.partition("/")[0] for source in readings}
    wanted = {"assets", "events"} if kinds & {"assets", "events"} else set()
    found, settings = {}, load_settings(plant)
    for kind in sorted(wanted):
        for path in files_below(plant.inbox / kind, set()):
            source = path.relative_to(plant.inbox).as_posix()
            if path.is_file() and source not in readings:
                with suppress(Refusal, OSError):
                    found[source] = Candidate(path, source, KINDS[kind], settings).read()
    return found


def _settle(doubt: LogDoubt, plant: Plant) -> bool:
    if not doubt.cures:
        return False
    options = {lines.replace("\n", "; "): case for case, lines in doubt.cures.items()}
    try:
        answer = choose(
            f"{doubt.source}: {doubt.text}", options | {"later": "Decide later"}, "later"
        )
    except NoAnswer:
        return False
    if answer in options:
        write_settings(plant, doubt.source, tomllib.loads(doubt.cures[options[answer]]))
    return answer in options
