"""Texts as one long table of words, and the search for phrases in it."""

from collections.abc import Sequence

import numpy as np
import polars as pl

BREAK = "|"
"""Stands for a comma, a bracket and the like, and ends every text. No name runs across it."""

UNSPACED = r"\p{Han}\p{Hiragana}"
"""These scripts put no space between words, so each of their characters is a token."""

EAST_ASIAN = "\u3000"
"""From this character on, a word of one or two characters is a whole word."""

_STICKY = 0.4
_PUNCTUATION = r"[,;:&+!?()\[\]<>|、。\n]|\.\.+|\s[-–—/]|[-–—/]\s"
_TOKEN = rf"[|#]|[{UNSPACED}]|[\p{{Katakana}}ー]+|[[\p{{L}}\p{{M}}\d]--[{UNSPACED}\p{{Katakana}}]]+"


def tokens_of(texts: pl.Series) -> pl.DataFrame:
    """A row for each word: its `text` (a row of `texts`), as `typed`, and as a plain `word`."""
    spaced = (
        lower_case(pl.col("typed"))
        .str.replace_all(_PUNCTUATION, BREAK)
        .str.replace_all(r"(\p{Ll}{4})(\d)", "${1} ${2}")
    )
    tokens = (
        texts.to_frame("typed")
        .select((spaced + BREAK).str.extract_all(_TOKEN))
        .with_row_index("text")
        .explode("typed")
        .drop_nulls()
    )
    forms = tokens.select(pl.col("typed").unique()).with_columns(word=_plain(pl.col("typed")))
    return tokens.join(forms, on="typed", maintain_order="left")


def lower_case(texts: pl.Expr) -> pl.Expr:
    return texts.str.normalize("NFKC").str.replace_all("İ", "i", literal=True).str.to_lowercase()


def _plain(words: pl.Expr) -> pl.Expr:
    """Without accents, which people type or leave out as they please."""
    bare = words.str.normalize("NFD").str.replace_all("[\u0300-\u036f]", "").str.normalize("NFC")
    return bare.str.replace_many({"ß": "ss", "ł": "l", "ı": "i"})


def plain_phrases(phrases: Sequence[str] | pl.Series) -> pl.Series:
    """Each phrase as its plain words with spaces between them. One without a word is empty."""
    texts = pl.Series(phrases, dtype=pl.String)
    joined = (
        tokens_of(texts).group_by("text", maintain_order=True).agg(pl.col("word").str.join(" "))
    )
    return joined["word"].cast(pl.String).str.strip_chars(f" {BREAK}").alias("phrase")


def find_phrases(tokens: pl.DataFrame, phrases: pl.Series) -> pl.DataFrame:
    """Every place where a plain phrase stands: its `text`, and its `first` and `last` token."""
    words = [each.split() for each in phrases.unique() if each]
    beginnings = {" ".join(each[:n]) for each in words for n in range(1, len(each) + 1)}
    is_begun = pl.col("phrase").is_in(pl.Series([*beginnings], dtype=pl.String).implode())
    growing = tokens.select("text", phrase="word", first=pl.row_index(), last=pl.row_index())
    found = [growing.clear()]
    while not (growing := growing.filter(is_begun)).is_empty():
        found.append(growing.filter(pl.col("phrase").is_in(phrases.implode())))
        growing = growing.filter(pl.col("last") + 1 < tokens.height)
        following = tokens.select("text", "word")[growing["last"] + 1]
        growing = growing.with_columns(
            phrase=pl.col("phrase") + " " + following["word"], last=pl.col("last") + 1
        ).filter(growing["text"] == following["text"])
    return pl.concat(found)


def join_characters(tokens: pl.DataFrame) -> pl.DataFrame:
    """In a script without spaces, makes one token of the characters that mostly stand together."""
    word = pl.col("word")
    is_free = pl.col("role").is_null() & word.str.contains(f"^[{UNSPACED}]")
    for _ in range(4):
        pairs = tokens.with_columns(free=is_free).with_columns(
            following=pl.when(pl.col("free") & pl.col("free").shift(-1)).then(word.shift(-1))
        )
        if not pairs["following"].count():
            break
        together, own = pl.len().over("word", "following"), pl.len().over("word")
        share = (together / pl.min_horizontal(own, own.shift(-1))).fill_null(0)
        is_single = pl.min_horizontal(word.str.len_chars(), word.shift(-1).str.len_chars()) == 1
        is_fit = (
            pl.col("following").is_not_null() & (together >= 2) & (share >= _STICKY) & is_single
        )
        tie = together / (own + own.shift(-1))
        strength = pairs.select(pl.when(is_fit).then(tie).otherwise(0)).to_series().to_numpy()
        joins = (strength > np.roll(strength, 1)) & (strength >= np.roll(strength, -1))
        tokens = tokens.with_columns(
            pl.when(pl.lit(joins)).then(pl.col(n) + pl.col(n).shift(-1)).otherwise(n).alias(n)
            for n in ("word", "typed")
        ).filter(~np.roll(joins, 1))
    return tokens
