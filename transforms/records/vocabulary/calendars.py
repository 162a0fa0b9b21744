"""The names of months and weekdays in all languages, from Babel's locale data."""

import re
from functools import cache

from transforms.records.vocabulary.languages import LANGUAGES, key
from transforms.records.vocabulary.lexicon import LEXICON


def month_of(name: str) -> int | None:
    return _months().get(key(name))


@cache
def weekdays() -> str:
    """A regular expression for their names in lower case."""
    names = sorted({name.lower().rstrip(".") for _, name in _names("days")})
    return f"(?:{'|'.join(map(re.escape, names))}|{LEXICON.pattern('patterns.weekday')})"


@cache
def _months() -> dict[str, int]:
    """With the spellings that Babel lacks. A name that two languages differ on is left out."""
    own = [
        (int(month), name) for month, names in LEXICON.section("months").items() for name in names
    ]
    meanings: dict[str, set[int]] = {}
    for month, name in [*_names("months"), *own]:
        meanings.setdefault(key(name), set()).add(month)
    return {name: min(months) for name, months in meanings.items() if len(months) == 1}


def _names(of: str) -> list[tuple[int, str]]:
    from babel import Locale

    return [
        pair
        for language in LANGUAGES
        for context in getattr(Locale.parse(language.locale), of).values()
        for width in ("wide", "abbreviated")
        for pair in context[width].items()
    ]
