"""The data files of the languages, and the form in which their words are compared."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any


@dataclass(frozen=True, eq=False)
class Language:
    """`entries` has the tiers of each list under its full name, such as "lives.headers.age".

    A language with an `order` is read in every file. Any other is read where its words are found.
    """

    name: str
    locale: str
    order: int | None
    entries: Mapping[str, tuple[str, ...]]

    @classmethod
    def load(cls, path: Path) -> "Language":
        data = tomllib.loads(path.read_text("utf-8"))
        return cls(
            data.pop("name"), data.pop("locale"), data.pop("order", None), dict(_flattened(data))
        )

    def tiers(self, entry: str) -> list[list[str]]:
        texts = self.entries.get(entry, ())
        return [[each.strip() for each in text.split(",") if each.strip()] for text in texts]

    def words(self, entry: str) -> list[str]:
        return [word for tier in self.tiers(entry) for word in tier]

    def names_in(self, section: str) -> list[str]:
        start = f"{section}."
        return [name.removeprefix(start) for name in self.entries if name.startswith(start)]

    @cached_property
    def telling(self) -> frozenset[str]:
        """The words, as a `key`, that show a file to be in this language."""
        words = (
            key(re.sub(r"\{\w+\}", "", word))
            for entry in self.entries
            if re.search(r"headers|words|flags|codes|layouts|age_units|cells.(yes|no)$", entry)
            for word in self.words(entry)
        )
        own = {word for word in words if len(word.encode()) > 2}
        own.difference_update(map(key, self.words("english_too")))
        common = (each.telling for each in LANGUAGES if each.order and not self.order)
        return frozenset(own.difference(*common))


def _flattened(data: Mapping[str, Any], start: str = "") -> Iterator[tuple[str, tuple[str, ...]]]:
    for name, value in data.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{start}{name}.")
        else:
            yield start + name, (value,) if isinstance(value, str) else tuple(value)


LANGUAGES = tuple(
    sorted(
        map(Language.load, Path(__file__).parent.glob("*.toml")),
        key=lambda language: (language.order is None, language.order, language.name),
    )
)

_LOOKALIKES = {
    ord(letter): language.entries[f"letters.{letter}"][0]
    for language in reversed(LANGUAGES)
    for letter in language.names_in("letters")
}


@lru_cache(maxsize=50_000)
def key(text: str) -> str:
    """The form in which headers and keywords are compared: letters and digits, in lower case."""
    return re.sub(
        r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold().translate(_LOOKALIKES)
    )


def count_words(language: Language, texts: Iterable[str]) -> int:
    """How many of the texts are words of the language, with or without a unit or remark."""
    return sum(not language.telling.isdisjoint(_forms(text)) for text in texts)


@lru_cache(maxsize=10_000)
def _forms(text: str) -> frozenset[str]:
    plain = unicodedata.normalize("NFKC", text)
    parts = [plain, *re.split(r"[(\[,]", plain), *re.split(r"[\s_](?=[^\s_]+$)", plain)]
    if re.fullmatch(r"[\u3040-\ud7af]{3,8}", plain):  # These scripts put no space before a unit.
        parts += [plain[:-2], plain[:-1]]
    return frozenset(map(key, parts))
