"""The plain sentences that fill a table's `note` column."""

import polars as pl


def note_if(condition: pl.Expr, sentence: str | pl.Expr) -> pl.Expr:
    """The sentence where the condition holds, and null elsewhere."""
    return pl.when(condition).then(pl.lit(sentence) if isinstance(sentence, str) else sentence)


def join_notes(*sentences: pl.Expr) -> pl.Expr:
    """The sentences that are not null, in order; null if there is none."""
    joined = pl.concat_str(sentences, separator=" ", ignore_nulls=True)
    return pl.when(joined != "").then(joined)


def counted(number: int, noun: str) -> str:
    """ "1 row", "1,200 rows"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
