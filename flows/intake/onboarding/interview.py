"""Asks what a file leaves open, until it can be read. The answers are its settings."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl
from pydantic import ValidationError

from flows.cli.output import say
from flows.intake.candidates import Candidate
from flows.intake.onboarding.prompts import NoAnswer, ask, choose, pick, show
from transforms.frames.notes import counted
from transforms.frames.ordering import by_frequency
from transforms.records.refusals import BLANK, Undecided, Unreadable, shown
from transforms.records.result import Assumption, Reading
from transforms.settings import overlay

_MOST_ROUNDS = 12
_MOST_VALUES = 15
_NONE = "none"
_MEANINGS = {
    "event": {
        "failed": "a part failed, and a new one went in",
        "repaired": "the machine failed, and was mended",
        "replaced": "a sound part was changed as planned",
        "installed": "a part or a machine went into service",
        "retired": "it went out of service for good",
        "ignore": "any other work, such as an inspection",
    },
    "status": {
        "failed": "the part failed",
        "running": "it is still in service",
        "removed": "it was taken out while sound",
    },
}


class Interview:
    """`answers` are the settings so far. They stay valid if the user gives up halfway."""

    def __init__(self, file: Candidate) -> None:
        self.file = file
        self.answers: dict[str, Any] = {}

    def hold(self) -> None:
        """Raises `NoAnswer`, or the `Refusal` that no answer can mend."""
        is_new = not self.file.has_settings
        reading, asked = self._read(), set()
        while doubts := [
            each
            for each in reading.assumptions
            if each.is_doubtful and (each.topic, each.column) not in asked
        ]:
            asked.add((doubts[0].topic, doubts[0].column))
            self._confirm(doubts[0])
            reading = self._read()
        if is_new and any(each.topic == "all_failed" for each in reading.assumptions):
            reading = self._find_keywords(reading)
        if is_new and self.file.kind.name == "events" and reading.records["at"].count():
            self._find_parts(reading)
            self._find_end(reading)

    def _read(self) -> Reading:
        for _ in range(_MOST_ROUNDS):
            try:
                return self.file.read(self.answers)
            except Undecided as refusal:
                before = self.answers
                if not refusal.toml:
                    raise
                self._settle(next(each for each in refusal.doubts if each.lines))
                if self.answers == before:
                    raise
        return self.file.read(self.answers)

    def _take(self, settings: Mapping[str, Any]) -> None:
        answers = overlay(self.answers, dict(settings))
        try:
            self.file.settings_with(answers)
        except ValidationError:
            say("That is no value for this setting.")
            raise NoAnswer from None
        self.answers = answers

    def _settle(self, doubt: Unreadable) -> None:
        proposed = _parsed(doubt.lines)
        if doubt.topic == "maybe_column" and doubt.field and doubt.column:
            self._ask_keywords(doubt.field, doubt.column, proposed)
        elif doubt.topic == "maybe_part" and doubt.column:
            question = f"What does the column {self.file.guesses.described(doubt.column)} tell?"
            uses = {"position": "which part failed", "mode": "how it failed"}
            self._take({"columns": {choose(question, uses, "position"): doubt.column}})
        elif doubt.topic and set(proposed) <= {"columns", "values"}:
            self._take(self._filled(proposed, doubt.column))
        else:
            say(f"\n{f'Column {shown(doubt.column)}: ' if doubt.column else ''}{doubt.cause}")
            if not any(f'"{BLANK}"' in line for line in doubt.lines):
                proposed = _parsed([choose("Which is right?", _alternatives(doubt.lines))])
            self._take(self._filled(proposed, doubt.column))

    def _confirm(self, doubt: Assumption) -> None:
        if doubt.topic == "all_failed" and doubt.column and "values" in _parsed(doubt.cure):
            self._ask_keywords(self.file.keyword_field, doubt.column, _parsed(doubt.cure))
        elif doubt.confirm:
            otherwise = "; ".join(doubt.cure) or "leave the warning"
            answer = choose(f"{doubt.text}\nIs that right?", {"yes": "", "no": otherwise})
            lines = doubt.confirm if answer == "yes" else doubt.cure
            self._take(self._filled(_parsed(lines), doubt.column))
        elif doubt.cure:
            say(f"\n{doubt.text}")
            self._take(self._filled(_parsed(doubt.cure), doubt.column))

    def _find_keywords(self, reading: Reading) -> Reading:
        field = self.file.keyword_field
        free = self.file.guess(field, self.answers, reading)
        if free:
            self._ask_keywords(field, None, {}, free)
        return self._read()

    def _ask_keywords(
        self, field: str, likely: str | None, proposed: Mapping[str, Any], free: Iterable[str] = ()
    ) -> None:
        others = [*free] or self.file.guess(field, self.answers)
        options = self._options([*filter(None, [likely]), *others])
        header = choose(
            "Which column tells the failures from the other rows?",
            options | {_NONE: "every row is a failure"},
            likely or _NONE,
        )
        if header not in options:
            self._take({"set": {field: "failed"}})
            return
        shared = proposed.get("columns", {}) if header == likely else {}
        self._take({"columns": {**shared, field: header}})
        self._take({"values": {field: self._meanings(field, header, None)}})

    def _find_parts(self, reading: Reading) -> None:
        """A failure that names no part renews the whole machine, which is seldom meant."""
        events = reading.records.filter(event="failed")
        if events.is_empty() or events["position"].count() or events["cohort"].count():
            return
        if options := self._options(self.file.guess("position", self.answers, reading)):
            header = choose("Which column names the part?", options | {_NONE: "none does"}, _NONE)
            if header in options:
                self._take({"columns": {"position": header}})
                return
        question = "The log names no part. What happens to a machine that fails?"
        fates = {
            "repaired": "it is mended: you get its trend and its risk",
            "renewed": "it is changed as a whole, or made as good as new: you get its life",
        }
        unknown_text = None if events["text"].count() else self.file.guesses.description("")
        if events["text"].count() or unknown_text:
            fates["parts"] = "a part is changed, and the text names it: run `resurs parts` next"
        fate = choose(question, fates, "repaired")
        if fate == "parts" and unknown_text:
            self._take({"columns": {"text": unknown_text}})
        if fate == "repaired":
            mapped = self.file.settings_with(self.answers).values.get("event", {})
            repairs = {cell: "repaired" for cell, word in mapped.items() if word == "failed"}
            self._take(
                {"values": {"event": repairs}} if repairs else {"set": {"event": "repaired"}}
            )

    def _find_end(self, reading: Reading) -> None:
        if reading.records["downtime_h"].count() or reading.records["ended_at"].count():
            return
        dates = self.file.guess("ended_at", self.answers, reading)
        timed = (each for each in dates if self.file.table.text(each).str.contains(":").any())
        if options := self._options(timed):
            question = "Which column tells when the machine ran again? That gives its downtime."
            header = choose(question, options | {_NONE: "none does"}, _NONE)
            self._take({"columns": {"ended_at": header}} if header in options else {})

    def _filled(self, proposed: dict[str, Any], column: str | None) -> dict[str, Any]:
        """The proposed settings, with an answer in place of each blank."""
        columns = proposed.get("columns", {})
        for field in [name for name, header in columns.items() if header == BLANK]:
            chosen = {name: header for name, header in columns.items() if header != BLANK}
            likely = self.file.guess(field, overlay(self.answers, {"columns": chosen}))
            options = self._options([*likely, *self.file.table.headers])
            question = f"Which column is `{field}`: {self.file.field(field).meaning.lower()}?"
            columns[field] = choose(question, options, next(iter(likely), None))
        for field, values in proposed.get("values", {}).items():
            if blanks := [cell for cell, word in values.items() if word == BLANK]:
                values |= self._meanings(field, column or "", blanks)
        for section in (proposed, proposed.get("set", {})):
            for name in [name for name, value in section.items() if value == BLANK]:
                section[name] = ask(f"{name}, or ? to decide later: ") or ask(f"{name}: ")
        return proposed

    def _meanings(self, field: str, header: str, asked: list[str] | None) -> dict[str, str]:
        words = _MEANINGS.get(field) or dict.fromkeys(self.file.field(field).words, "")
        cells = self.file.table.text(header).fill_null("")
        counts = by_frequency(cells)
        if asked is not None:
            counts = counts.filter(pl.col("value").is_in(asked))
        say(f"\nWhat does each value of {shown(header)} mean?")
        show(words)
        meanings = {}
        for value, count in counts.head(_MOST_VALUES).iter_rows():
            prompt = (
                f"{shown(value)} ({counted(count, 'row')}{self._example(header, cells == value)})"
            )
            meanings[value] = pick(prompt, list(words), self.file.usual_word(field, header, value))
        if rest := counts["value"].slice(_MOST_VALUES).to_list():
            word = pick(f"The {len(rest):,} rarer values", list(words))
            meanings |= dict.fromkeys(rest, word)
        return meanings

    def _example(self, of: str, rows: pl.Series) -> str:
        if header := self.file.guesses.description(of):
            texts = by_frequency(self.file.table.text(header).filter(rows).drop_nulls())
            return "".join(f", such as {shown(text, 44)}" for text in texts["value"].head(1))
        return ""

    def _options(self, headers: Iterable[str]) -> dict[str, str]:
        return {header: self.file.guesses.profiles[header].summary for header in headers}


def _parsed(lines: Iterable[str]) -> dict[str, Any]:
    return tomllib.loads("\n".join(lines))


def _alternatives(lines: tuple[str, ...]) -> dict[str, str]:
    """A line may end in a comment with its other values: `decimal = ","  # or "."`."""
    line, _, others = "\n".join(lines).partition("  # or ")
    name = line.partition(" = ")[0]
    values = re.findall(r'"(?:[^"\\]|\\.)*"', others)
    return dict.fromkeys([line, *(f"{name} = {value}" for value in values)], "")
