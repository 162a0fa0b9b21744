"""From fits to decisions: what to change next, what to stock, and whether past forecasts held."""

from transforms.decisions.backtests import run_backtests
from transforms.decisions.policy import advise_replacement
from transforms.decisions.spares import forecast_spares
from transforms.decisions.watchlist import rank_watchlist

__all__ = ["advise_replacement", "forecast_spares", "rank_watchlist", "run_backtests"]
