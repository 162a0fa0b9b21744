"""Copies a user's file into the inbox, and drafts the settings that it still needs."""

import filecmp
import shutil
import textwrap
from dataclasses import dataclass
from pathlib import Path

from flows.cli.output import printable
from flows.intake.candidates import kind_of_file, read_file
from flows.plant.folder import Plant
from flows.plant.settings_file import encoding_of, load_settings
from transforms.frames.notes import counted
from transforms.records.kinds import KINDS
from transforms.records.refusals import Undecided
from transforms.records.result import Refusal


@dataclass(frozen=True)
class Filing:
    report: str
    is_filed: bool = True
    needs_settings: bool = False


def file_away(path: Path, plant: Plant) -> Filing:
    """The original stays where it is, and no file in the inbox is ever overwritten."""
    try:
        kind = kind_of_file(path)
    except Refusal as refusal:
        cure = f"It was not filed. Copy it into the folder of its kind: inbox/{'|'.join(KINDS)}/."
        return Filing(f"{refusal}\n{cure}", is_filed=False)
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
    try:
        reading = read_file(target, source, kind, load_settings(plant))
    except Refusal as refusal:
        if not (isinstance(refusal, Undecided) and refusal.toml):
            return Filing(f"inbox/{source} is filed, but a run will refuse it.\n{refusal}")
        _draft(plant.settings_file, refusal)
        report = "\n".join([f"inbox/{source} is filed, and needs settings.", *refusal.causes])
        return Filing(report, needs_settings=True)
    rejected = reading.rejected.height
    more = f", {rejected:,} rejected (`resurs check` says why)" if rejected else ""
    return Filing(f"inbox/{source} is filed: {counted(reading.rows_kept, 'row')} kept{more}.")


def _draft(settings_file: Path, refusal: Undecided) -> None:
    """As comments, since a proposal such as a date order must not take effect unread."""
    content = settings_file.read_bytes()
    encoding = encoding_of(content)
    causes = (line for cause in refusal.causes for line in textwrap.wrap(printable(cause), 96))
    lines = [*causes, "Decide, and remove the # before these lines:", *refusal.toml.split("\n")]
    draft = "\n" + "".join(f"# {line}\n" for line in lines)
    text = content.decode(encoding)
    if draft not in text:
        settings_file.write_bytes((text + draft).encode(encoding))
