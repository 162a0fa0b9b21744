"""The data files of the languages, and the form in which their words are compared."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True, eq=False)
class Language:
    """`entries` has the tiers of each list under its full name, such as "lives.headers.age"."""

    name: str
    order: int
    entries: Mapping[str, tuple[str, ...]]

    @classmethod
    def load(cls, path: Path) -> "Language":
        data = tomllib.loads(path.read_text("utf-8"))
        return cls(data.pop("name"), data.pop("order", 1000), dict(_flattened(data)))

    def tiers(self, entry: str) -> list[list[str]]:
        texts = self.entries.get(entry, ())
        return [[each.strip() for each in text.split(",") if each.strip()] for text in texts]

    def words(self, entry: str) -> list[str]:
        return [word for tier in self.tiers(entry) for word in tier]

    def names_in(self, section: str) -> list[str]:
        start = f"{section}."
        return [name.removeprefix(start) for name in self.entries if name.startswith(start)]


def _flattened(data: Mapping[str, Any], start: str = "") -> Iterator[tuple[str, tuple[str, ...]]]:
    for name, value in data.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{start}{name}.")
        else:
            yield start + name, (value,) if isinstance(value, str) else tuple(value)


LANGUAGES = tuple(
    sorted(
        map(Language.load, Path(__file__).parent.glob("*.toml")),
        key=lambda language: (language.order, language.name),
    )
)

_LOOKALIKES = {
    ord(letter): language.entries[f"letters.{letter}"][0]
    for language in reversed(LANGUAGES)
    for letter in language.names_in("letters")
}


def key(text: str) -> str:
    """The form in which headers and keywords are compared: letters and digits, in lower case."""
    return re.sub(
        r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold().translate(_LOOKALIKES)
    )
