"""A part's advice in one word. It is read off the sentence, so the two cannot disagree."""

import polars as pl

from transforms.frames.notes import note_if

_OPENINGS = {
    "change": ("Change it", "Measure or change it"),
    "keep_spare": ("Keep a spare ready",),
    "check": ("Find out its age", "Check that it is still in place"),
    "leave": ("Leave it in", "Go on measuring"),
}


def action_of(advice: pl.Expr) -> pl.Expr:
    """Null for a part that is not judged."""
    return pl.coalesce(
        note_if(advice.str.starts_with(opening), action)
        for action, openings in _OPENINGS.items()
        for opening in openings
    )
