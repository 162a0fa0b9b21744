"""From fits to decisions: what to change next, what to stock, and whether past forecasts held."""

from transforms.decisions.watchlist import rank_watchlist
from transforms.night import Findings, Night


def forecast_spares(night: Night) -> Findings:
    return Findings()


def advise_replacement(night: Night) -> Findings:
    return Findings()


def run_backtests(night: Night) -> Findings:
    return Findings()


__all__ = ["advise_replacement", "forecast_spares", "rank_watchlist", "run_backtests"]
