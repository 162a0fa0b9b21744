"""Adds to resurs.toml: the user's answers as settings, and mere proposals as comments."""

import textwrap
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from flows.cli.output import printable
from flows.intake.candidates import Candidate
from flows.plant.folder import Plant
from flows.plant.settings_file import encoding_of
from transforms.records.quoting import section
from transforms.records.refusals import BLANK, Undecided, setting
from transforms.records.result import Reading, Refusal
from transforms.settings import overlay


def write_settings(plant: Plant, source: str, settings: Mapping[str, Any]) -> None:
    if settings:
        _append(plant, f"\n{_as_section(source, settings)}\n")


def draft(plant: Plant, causes: Iterable[str], cures: Mapping[str, str]) -> None:
    """As comments, since a proposal such as a date order must not take effect unread.

    `cures` lead from the start of a sentence, such as "If so,", to lines with their heading.
    """
    lines = [line for cause in causes for line in textwrap.wrap(printable(cause), 96)]
    for case, toml in cures.items():
        lines += [f"{case} remove the # before these lines:", *toml.split("\n")]
    _append(plant, "\n" + "".join(f"# {line}\n" for line in lines))


def with_guesses(refusal: Undecided, file: Candidate) -> tuple[list[str], str]:
    """The refusal's causes and lines, with a column of fitting values in place of each blank.

    The file is read with those, so that the draft also asks what would be asked next.
    """
    if not any(each.topic == "missing_column" for each in refusal.doubts):
        return [*refusal.causes], refusal.toml
    causes, proposed = [*refusal.causes], _proposal(refusal, file)
    columns = proposed.get("columns", {})
    try:
        for field in [name for name, header in columns.items() if header == BLANK]:
            columns[field] = next(iter(file.guess(field, {"columns": _chosen(columns)})), BLANK)
        if guessed := _chosen(columns):
            causes.append(f"The values suggest {setting('columns', guessed)}.")
        if columns and guessed == columns:
            causes += further_columns(file, proposed, file.read(proposed))
    except Refusal as later:
        if isinstance(later, Undecided) and later.toml:
            causes, proposed = [*causes, *later.causes], overlay(proposed, _proposal(later, file))
    return causes, _as_section(file.source, proposed)


def further_columns(file: Candidate, answers: Mapping[str, Any], reading: Reading) -> list[str]:
    """Sentences on the unread columns that look like a status or a part."""
    roles = {}
    if any(each.topic == "all_failed" and not each.column for each in reading.assumptions):
        roles[file.keyword_field] = "tell failures from other rows"
    if file.kind.name == "events" and not reading.records["position"].count():
        roles["position"] = "name the part"
    sentences, named = [], set()
    for field, role in roles.items():
        for header in [h for h in file.guess(field, answers, reading) if h not in named][:1]:
            named.add(header)
            sentences.append(
                f"The column {file.guesses.described(header)} may {role}."
                f" If so, add {setting(field, header)} to the file's `columns` in resurs.toml."
            )
    return sentences


def _proposal(refusal: Undecided, file: Candidate) -> dict[str, Any]:
    return dict(tomllib.loads(refusal.toml)["sources"][file.source])


def _chosen(columns: Mapping[str, Any]) -> dict[str, Any]:
    return {name: header for name, header in columns.items() if header != BLANK}


def _as_section(source: str, settings: Mapping[str, Any]) -> str:
    lines = [setting(name, value) for name, value in settings.items() if name != "values"]
    lines += [setting(f"values.{name}", each) for name, each in settings.get("values", {}).items()]
    return section(source, *lines)


def _append(plant: Plant, lines: str) -> None:
    content = plant.settings_file.read_bytes()
    encoding = encoding_of(content)
    text = content.decode(encoding)
    if lines not in text:
        plant.settings_file.write_bytes((text + lines).encode(encoding))
