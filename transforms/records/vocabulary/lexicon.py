"""The words of all languages together, and those of each field of a kind."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import get_args

from transforms.frames.setting_types import AgeUnit
from transforms.records.kinds.kind import Field, Kind
from transforms.records.source_settings import Rule
from transforms.records.vocabulary.languages import LANGUAGES, Language, key

AGE_UNITS: tuple[str, ...] = get_args(AgeUnit)
AGE_UNIT = Field("age_unit", "word", "The unit of the row's ages", words=AGE_UNITS)


@dataclass(frozen=True)
class WordedField(Field):
    """A field with the words under which files have it.

    `aliases` are other headers, the most fitting first. "{unit}" stands for any unit of age, a
    final "*" for any ending, and "a + b" for two columns that belong together. `spellings` are
    those of each of its `words`. `codes` are headers over a plant's own codes, which are never
    interpreted. `flags` are headers over yes and no, with the words that these stand for. The
    default is not applied while an unread column has a header or values that match the regular
    expressions `header_hint` or `value_hint`.
    """

    aliases: tuple[str, ...] = ()
    spellings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    codes: tuple[str, ...] = ()
    flags: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    yes: tuple[str, ...] = ()
    no: tuple[str, ...] = ()
    header_hint: str | None = None
    value_hint: str | None = None


class Lexicon:
    """Entries go by their full names in the data files, such as "cells.yes"."""

    def __init__(self, languages: Sequence[Language]) -> None:
        self.languages = languages
        self._fields: dict[str, list[WordedField]] = {}

    def words(self, *entries: str) -> tuple[str, ...]:
        """Each entry's first tier in all languages, then its second, and so on."""
        return tuple(
            word
            for entry in entries
            for tier in zip_longest(*(each.tiers(entry) for each in self.languages), fillvalue=())
            for words in tier
            for word in words
        )

    def pattern(self, entry: str) -> str:
        """A regular expression for what any language matches. It is empty if none has one."""
        patterns = [text for each in self.languages for text in each.entries.get(entry, ()) if text]
        return f"(?:{'|'.join(patterns)})" if patterns else ""

    def section(self, section: str) -> dict[str, tuple[str, ...]]:
        names = dict.fromkeys(name for each in self.languages for name in each.names_in(section))
        return {name: self.words(f"{section}.{name}") for name in names}

    def meanings(self, *sections: str) -> dict[str, str]:
        """Each word of these sections, as a `key`, and the name that it stands under."""
        return {
            key(word): name
            for section in sections
            for name, words in self.section(section).items()
            for word in words
        }

    @cached_property
    def units(self) -> dict[str, str]:
        """Units of age, also those that resurs cannot put on the calendar."""
        return self.meanings("lone_age_units", "age_units")

    @cached_property
    def lone_units(self) -> set[str]:
        """The units of age that can head a column alone."""
        return set(self.meanings("lone_age_units"))

    @cached_property
    def measures(self) -> dict[str, str]:
        """Other units that may follow a header or a number, and change nothing in its value."""
        return self.meanings("measures")

    def fields(self, kind: Kind) -> list[WordedField]:
        """The kind's fields, and `age_unit` if it has ages."""
        if kind.name not in self._fields:
            fields = [self._worded(kind.name, each) for each in kind.fields]
            if AGE_UNIT.name in kind.schema:
                spelt = {u: tuple(w for w in self.units if self.units[w] == u) for u in AGE_UNITS}
                fields.append(WordedField(**vars(AGE_UNIT), spellings=spelt))
            self._fields[kind.name] = fields
        return self._fields[kind.name]

    def rules(self, kind: Kind) -> list[Rule]:
        """For rows that are to be ignored. They apply to the files that have their column."""
        if kind.ignored is None:
            return []
        name, word = kind.ignored
        return [
            Rule(when={header: self.pattern(f"{kind.name}.ignored_cells.{why}")}, set={name: word})
            for why, headers in self.section(f"{kind.name}.ignored_under").items()
            for header in headers
        ]

    def _worded(self, kind: str, plain: Field) -> WordedField:
        lists = (
            each.replace("shared.", "shared.headers.") if "." in each else f"{kind}.headers.{each}"
            for each in plain.headed or (plain.name,)
        )
        flags = self.section(f"{kind}.flags.{plain.name}")
        return WordedField(
            **vars(plain),
            aliases=tuple(each for alias in self.words(*lists) for each in self._with_units(alias)),
            spellings={w: self.words(f"{kind}.words.{plain.name}.{w}") for w in plain.words},
            codes=self.words(f"{kind}.codes.{plain.name}"),
            flags={
                header: (yes, no)
                for yes, no in zip(flags, reversed(flags), strict=True)
                for header in flags[yes]
            },
            yes=tuple(map(key, self.words("cells.yes"))) if flags else (),
            no=tuple(map(key, self.words("cells.no"))) if flags else (),
            header_hint=self.pattern(f"{kind}.header_hints.{plain.name}") or None,
            value_hint=self.pattern(f"{kind}.value_hints.{plain.name}") or None,
        )

    def _with_units(self, alias: str) -> list[str]:
        """ "load {kn}" with each spelling of that unit."""
        if not (mark := re.search(r"\{(?!unit)(\w+)\}", alias)):
            return [alias]
        return [alias.replace(mark[0], each) for each in self.words(f"header_units.{mark[1]}")]


LEXICON = Lexicon(LANGUAGES)
