"""A decision as data: its `ground`, and the action that follows from that ground."""

import polars as pl

from transforms.frames.notes import note_if

ACTIONS = {
    "age_unknown": "check",
    "outlived": "check",
    "no_wear_out": "keep_spare",
    "change_does_not_pay": "keep_spare",
    "past_critical_life": "change",
    "before_critical_life": "change",
    "critical_life_far_off": "leave",
    "past_wear_limit": "change",
    "past_safe_wear_life": "change",
    "before_safe_wear_life": "change",
    "wear_limit_far_off": "leave",
    "past_fatigue_life": "change",
    "before_fatigue_life": "change",
    "fatigue_life_far_off": "leave",
}


def decide(**grounds: pl.Expr) -> dict[str, pl.Expr]:
    """The columns `ground`, the first that holds, and `action`. Both are null if none holds."""
    return {
        "ground": pl.coalesce(note_if(holds, name) for name, holds in grounds.items()),
        "action": pl.coalesce(note_if(holds, ACTIONS[name]) for name, holds in grounds.items()),
    }
