from transforms.night import Findings, Night


def rank_watchlist(night: Night) -> Findings:
    return Findings()


def forecast_spares(night: Night) -> Findings:
    return Findings()


def advise_replacement(night: Night) -> Findings:
    return Findings()


def run_backtests(night: Night) -> Findings:
    return Findings()
