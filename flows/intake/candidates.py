"""A file that has not been delivered yet: its kind, and how a run would read it."""

from dataclasses import replace
from pathlib import Path

from flows.errors import WrongCall
from flows.intake.inbox import kind_of
from flows.plant.folder import Plant
from flows.plant.settings_file import Settings
from transforms.records.formats import limits
from transforms.records.formats.workbooks import OLE, PARQUET, ZIP
from transforms.records.kinds import KINDS
from transforms.records.kinds.kind import Kind
from transforms.records.reading.recognition import HEAD_BYTES, recognise
from transforms.records.reading.records import read_records
from transforms.records.refusals import refusing
from transforms.records.result import Reading


def require_file(path: Path) -> None:
    if not path.is_file():
        raise WrongCall(f"{path} is {'a folder, not a file' if path.is_dir() else 'not there'}.")


def place_in_inbox(path: Path) -> tuple[Plant, str] | None:
    """The plant in whose inbox the file lies, and its name as a source there."""
    path = path.absolute().parent.resolve() / path.name
    for folder in path.parents:
        if folder.name == "inbox":
            return Plant(folder.parent), path.relative_to(folder).as_posix()
    return None


def kind_of_file(path: Path) -> Kind:
    """By the inbox folder that it lies in, or else by its headers. Raises `Refusal`."""
    if (place := place_in_inbox(path)) and (kind := kind_of(place[1])):
        return kind
    with path.open("rb") as file:
        content = file.read(HEAD_BYTES)
        if content.startswith((ZIP, OLE, PARQUET)):
            content = _whole(path, path.name)
        elif file.read(1):
            # In UTF-16 a line's end is two bytes long.
            end = content.rfind(b"\n") + 1 or len(content)
            content = content[: end + (end % 2 if b"\0" in content[end : end + 1] else 0)]
    return recognise(content, path.name, KINDS.values())


def read_file(path: Path, source: str, kind: Kind, settings: Settings) -> Reading:
    """Raises `Refusal`. Records that a run would ignore are counted as ignored."""
    own = settings.for_source(source)
    if kind.is_digested:
        from transforms.records.loads.digest import digest_record  # Numba is slow to import

        return digest_record(path, source, kind, own)
    reading = read_records(_whole(path, source), source, kind, own, settings.timezone)
    if kind.ignored is None:
        return reading
    column, word = kind.ignored
    set_aside = int((reading.records[column] == word).sum())
    return replace(reading, rows_ignored=reading.rows_ignored + set_aside)


def _whole(path: Path, source: str) -> bytes:
    with refusing(source):
        limits.check_size(path.stat().st_size)
    return path.read_bytes()
