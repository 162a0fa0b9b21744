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
from transforms.records.result import Refusal


def write_settings(plant: Plant, source: str, settings: Mapping[str, Any]) -> None:
    if settings:
        _append(plant, f"\n{_as_section(source, settings)}\n")


def draft(plant: Plant, causes: Iterable[str], toml: str, case: str = "") -> None:
    """As comments, since a proposal such as a date order must not take effect unread."""
    wrapped = (line for cause in causes for line in textwrap.wrap(printable(cause), 96))
    lead = f"{case}," if case else "Decide, and"
    lines = [*wrapped, f"{lead} remove the # before these lines:", *toml.split("\n")]
    _append(plant, "\n" + "".join(f"# {line}\n" for line in lines))


def with_guesses(refusal: Undecided, file: Candidate) -> str:
    """The refusal's own proposal, with a column that has fitting values in place of each blank."""
    if not any(each.topic == "missing_column" for each in refusal.doubts):
        return refusal.toml
    proposed = tomllib.loads(refusal.toml)["sources"][file.source]
    columns = proposed.get("columns", {})
    try:
        for field in [name for name, header in columns.items() if header == BLANK]:
            columns[field] = next(iter(file.guess(field, {"columns": _chosen(columns)})), BLANK)
    except Refusal:
        return refusal.toml
    return _as_section(file.source, proposed)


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
