"""Tells actions, symptoms and sides from things by where they stand, in any language.

An action keeps to one edge of the text, and goes with all sorts of things. A thing is what an
action is about: "replace hose". A symptom stands in the thing's place only in texts without an
action: "hose leaking". A side never stands alone with an action.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from transforms.records.free_text.tokens import EAST_ASIAN

_FEWEST = 4
_BOUND_SHARE = 0.65
_VARIETY = 0.6

_word, _n = pl.col("word"), pl.col("n")
_first, _last, _acted = pl.col("first"), pl.col("last"), pl.col("acted")


@dataclass(frozen=True)
class Guess:
    roles: dict[str, str]
    head_is_last: bool


def guess_roles(tokens: pl.DataFrame) -> Guess:
    """From tokens with `role`. Words that have one, figures and very short words are passed by."""
    is_long = (_word.str.len_chars() > 2) | (_word >= EAST_ASIAN)
    words = tokens.filter(pl.col("role").is_null(), is_long, ~_word.str.contains(r"\d"))
    words = words.select("text", "word")
    small = _small_words(_with_edges(words))
    words = _with_edges(words.filter(~_word.is_in(small)))
    # Things may keep to an edge too, but the actions are fewer and commoner.
    actions = max(
        (_bound_to(edge, words) for edge in ("first", "last")),
        key=lambda found: (found["n"].cast(pl.Float64) ** 2).sum(),
    )["word"].to_list()
    roles = dict.fromkeys(small, "joiners") | dict.fromkeys(actions, "actions")
    if not actions:
        return Guess(roles, head_is_last=False)

    is_action = _word.is_in(actions)
    words = _with_edges(words.with_columns(acted=is_action.any().over("text")).filter(~is_action))
    head_is_last = _is_head_last(words)
    roles |= dict.fromkeys(_never_alone(words), "fillers")
    roles |= dict.fromkeys(_symptoms(words, "last" if head_is_last else "first"), "symptoms")
    return Guess(roles, head_is_last)


def _with_edges(words: pl.DataFrame) -> pl.DataFrame:
    text = pl.col("text")
    return words.with_columns(
        first=text.ne_missing(text.shift()), last=text.ne_missing(text.shift(-1))
    )


def _small_words(words: pl.DataFrame) -> list[str]:
    """Short words that keep away from both edges: "the", "del", "for"."""
    stats = words.group_by("word").agg(at_edge=(_first | _last).mean(), n=pl.len())
    is_small = (_word.str.len_chars() <= 3) & (_word < EAST_ASIAN) & (pl.col("at_edge") < 0.15)
    return stats.filter(is_small, _n >= 2 * _FEWEST)["word"].to_list()


def _bound_to(edge: str, words: pl.DataFrame) -> pl.DataFrame:
    """The words that keep to this edge, beside nearly as many words as chance would give."""
    beside = _word.shift(-1 if edge == "first" else 1)
    words = words.with_columns(beside=pl.when(pl.col(edge) & ~(_first & _last)).then(beside))
    stats = words.group_by("word").agg(
        n=pl.col("beside").count(), of=pl.len(), kinds=pl.col("beside").drop_nulls().n_unique()
    )
    stats = stats.filter(_n >= _BOUND_SHARE * pl.col("of"), pl.col("kinds") >= _FEWEST)
    counts = words["beside"].drop_nulls().value_counts(normalize=True)
    shares = np.sort(counts["proportion"].to_numpy())
    by_chance = {n: (1 - (1 - shares) ** n).sum() for n in stats["n"].unique()}
    return stats.filter(
        pl.col("kinds") >= _VARIETY * _n.replace_strict(by_chance, return_dtype=pl.Float64)
    )


def _is_head_last(words: pl.DataFrame) -> bool:
    """A word that can stand alone with an action is a thing. See where it stands among others."""
    acted = words.filter(_acted).with_columns(alone=(_first & _last).mean().over("word"))
    lean = pl.col("alone") * (_last.cast(pl.Int8) - _first.cast(pl.Int8))
    return bool(acted.select(lean.sum()).item() > 0)


def _never_alone(words: pl.DataFrame) -> list[str]:
    """Only a log in which many things stand alone can show that."""
    acted, is_alone = words.filter(_acted), _first & _last
    if acted.select(is_alone.sum() < _first.sum() / 5).item():
        return []
    stats = acted.group_by("word").agg(alone=is_alone.sum(), n=pl.len())
    expected = _n * acted.select(is_alone.mean()).item()
    return stats.filter(expected >= _FEWEST, pl.col("alone") < expected / 10)["word"].to_list()


def _symptoms(words: pl.DataFrame, head: str) -> list[str]:
    """Words that shun the actions: in the place of the head, or else everywhere."""
    usual = words.filter(_first)["acted"].mean()
    at_head = pl.col(head)
    stats = words.group_by("word").agg(
        n=pl.len(), acted=_acted.mean(), n_head=at_head.sum(), as_head=_acted.filter(at_head).mean()
    )
    n_head = pl.col("n_head")
    shuns_as_head = (n_head * usual >= _FEWEST) & (pl.col("as_head") < 0.6 * pl.lit(usual))
    shuns = (_n * usual >= _FEWEST) & (_acted < 0.2 * pl.lit(usual))
    return stats.filter(shuns_as_head | shuns)["word"].to_list()
