"""Copies a user's file into the inbox, and writes or drafts the settings that it needs."""

import filecmp
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from flows.cli.output import say
from flows.intake.candidates import Candidate, kind_of_file
from flows.intake.onboarding.drafts import draft, further_columns, with_guesses, write_settings
from flows.intake.onboarding.interview import Interview
from flows.intake.onboarding.prompts import NoAnswer, choose
from flows.plant.folder import Plant
from flows.plant.settings_file import load_settings
from transforms.frames.notes import counted
from transforms.records.kinds import KINDS
from transforms.records.kinds.kind import EXTRA, Kind
from transforms.records.quoting import section
from transforms.records.refusals import KindInDoubt, Undecided
from transforms.records.result import Reading, Refusal

_DECIDE = "Decide, and"


@dataclass(frozen=True)
class Filing:
    """`reading` is there if a run can read the file as `source`."""

    report: str
    is_filed: bool = True
    needs_settings: bool = False
    source: str = ""
    reading: Reading | None = None


def file_away(path: Path, plant: Plant, kind: Kind | None, asks: bool) -> Filing:
    """The original stays where it is, and no file in the inbox is ever overwritten."""
    try:
        kind = kind or _kind(path, plant, asks)
    except Refusal as refusal:
        return _unfiled(path, plant, refusal)
    source = f"{kind.name}/{path.name}"
    target = plant.inbox / source
    if not target.exists():
        shutil.copy2(path, target)
    elif not filecmp.cmp(path, target, shallow=False):
        return Filing(
            f"{path} was not filed: inbox/{source} is another file of that name. "
            "Rename it, or copy it over that one if it is a newer export.",
            is_filed=False,
        )
    if asks and not kind.is_digested:
        _interview(Candidate(target, source, kind, load_settings(plant)), plant)
    return _filed(Candidate(target, source, kind, load_settings(plant)), plant)


def _kind(path: Path, plant: Plant, asks: bool) -> Kind:
    try:
        return kind_of_file(path)
    except KindInDoubt as doubt:
        if not asks:
            raise
        likely = _likely_kinds(path, plant, doubt)
        rows = {name: KINDS[name].row for name in (*likely, *KINDS)}
        try:
            return KINDS[choose(f"{doubt}\nWhat is one row of it?", rows, next(iter(likely), None))]
        except NoAnswer:
            raise doubt from None


def _likely_kinds(path: Path, plant: Plant, doubt: KindInDoubt) -> tuple[str, ...]:
    try:
        if doubt.candidates or not _as(KINDS["events"], path, plant).guesses.look_like_a_log():
            return doubt.candidates
    except Refusal:
        return ()
    return ("events",)


def _as(kind: Kind, path: Path, plant: Plant) -> Candidate:
    return Candidate(path, f"{kind.name}/{path.name}", kind, load_settings(plant))


def _unfiled(path: Path, plant: Plant, refusal: Refusal) -> Filing:
    likely = _likely_kinds(path, plant, refusal) if isinstance(refusal, KindInDoubt) else ()
    kinds = [f"--kind {name}: {KINDS[name].row.lower()}" for name in likely]
    cure = (
        "It was not filed. Call init again, and say what one row is:"
        if kinds
        else f"It was not filed. Call init again with --kind, which takes {', '.join(KINDS)}."
    )
    said = []
    for name in likely[:1]:
        file = _as(KINDS[name], path, plant)
        cause = f"{path.name} is not filed yet. If it is {name}, call init with --kind {name}."
        try:
            file.read()
            draft(plant, [cause], {})
        except Refusal as unread:
            if isinstance(unread, Undecided) and unread.toml:
                causes, toml = with_guesses(unread, file)
                said = causes[len(unread.causes) :]
                draft(plant, [cause, *said], {_DECIDE: toml})
    return Filing("\n".join([str(refusal), cure, *kinds, *said]), is_filed=False)


def _interview(file: Candidate, plant: Plant) -> None:
    say(f"\n{file.path.name} is read as {file.kind.name}: a row is {file.kind.row.lower()}.")
    interview = Interview(file)
    with suppress(NoAnswer, Refusal):  # the reading that follows tells what is still open
        interview.hold()
    write_settings(plant, file.source, interview.answers)
    say()


def _has_only_text(file: Candidate, reading: Reading) -> bool:
    """Whether a log has no column of parts, but free text under a known or an unread header."""
    events = reading.records
    if events["position"].count():
        return False
    return bool(events["text"].count()) or any(
        EXTRA + header in events for header in file.guesses.free_texts()
    )


def _filed(file: Candidate, plant: Plant) -> Filing:
    source = file.source
    try:
        reading = file.read()
    except Refusal as refusal:
        if not (isinstance(refusal, Undecided) and refusal.toml):
            return Filing(f"inbox/{source} is filed, but a run will refuse it.\n{refusal}")
        causes, toml = with_guesses(refusal, file)
        draft(plant, causes, {_DECIDE: toml})
        report = "\n".join([f"inbox/{source} is filed, and needs settings.", *causes])
        return Filing(report, needs_settings=True)
    rejected = reading.rejected.height
    more = f", {rejected:,} rejected (`resurs check` says why)" if rejected else ""
    lines = [f"inbox/{source} is filed as {file.kind.name}: {_kept(reading)}{more}."]
    has_drafts = False
    for each in reading.assumptions:
        lines.append(f"Check this: {each.text}" if each.is_doubtful else each.text)
        cases = {"If that is right,": each.confirm, "Otherwise": each.cure}
        cures = {case: section(source, *cure) for case, cure in cases.items() if cure}
        if each.is_doubtful and cures:
            draft(plant, [f"{source}: {each.text}"], cures)
            has_drafts = True
    if not file.has_settings and file.kind.name in ("events", "lives") and reading.layout == "rows":
        lines += further_columns(file, {}, reading)
    if file.kind.name == "events" and _has_only_text(file, reading):
        lines.append(
            f'If its text names the parts, `resurs parts "{plant.inbox / source}"` lists them.'
        )
    return Filing("\n".join(lines), needs_settings=has_drafts, source=source, reading=reading)


def _kept(reading: Reading) -> str:
    ignored = f", {reading.rows_ignored:,} ignored" if reading.rows_ignored else ""
    return f"{counted(reading.rows_kept, 'row')} kept{ignored}"
