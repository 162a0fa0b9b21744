"""From findings to advice: what to change next, at what age, and what to stock."""

from transforms.decisions.policy import advise_replacement
from transforms.decisions.spares import forecast_spares
from transforms.decisions.watchlist import rank_watchlist

__all__ = ["advise_replacement", "forecast_spares", "rank_watchlist"]
