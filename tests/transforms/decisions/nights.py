"""The decision steps, run on rows that are typed in."""

from benchmarks.decision_calibration import after
from tests.transforms.lifetimes.nights import night_of
from transforms import decisions
from transforms.analyses import wear
from transforms.analyses.risk.backtests import run_backtests
from warehouse.catalogue import TABLES

STEPS = {
    "watchlist": (decisions.advise_replacement, decisions.rank_watchlist),
    "spares_forecast": (decisions.advise_replacement, decisions.forecast_spares),
    "replacement_policy": (decisions.advise_replacement,),
    "backtests": (run_backtests,),
}


def decide(table, night=None, **rows):
    """That table as it is published."""
    night = after(night or night_of(**rows), wear.forecast_wear, *STEPS[table])
    return TABLES[table].conform(night.table(table))


def only(frame, **key):
    (row,) = (frame.filter(**key) if key else frame).to_dicts()
    return row


def assumed(shape, **more):
    """Settings under which a failure at 1,000 alone gives the scale 1,000."""
    lines = (f"{name} = {value}\n" for name, value in more.items())
    return f"[defaults]\nassumed_shape = {shape}\n" + "".join(lines)
