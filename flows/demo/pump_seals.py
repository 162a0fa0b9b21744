"""Simulated mechanical seals of water pumps, of which some are badly fitted and fail early."""

from datetime import date

import numpy as np

from flows.demo.example import Example

_COHORT = "simulated early-failing seals"
_PUMPS, _DAYS = 24, 3650
_WEAK_SHARE = 0.15

_SETTINGS = f"""
# lives/simulated_pump_seals.csv is simulated: 15 % of the seals fail early (Weibull shape 1.3,
# scale 60 d), and the others wear out (shape 4, scale 700 d).
[cohorts."{_COHORT}"]
planned_cost = 900
failure_cost = 6000
"""


def example(today: date) -> Example:
    random, rows = np.random.default_rng(1), ["cohort,unit,asset,age_d,status"]
    for pump in range(1, _PUMPS + 1):
        days_left = float(_DAYS)
        while days_left > 0:
            is_weak = random.random() < _WEAK_SHARE
            life = 60 * random.weibull(1.3) if is_weak else 700 * random.weibull(4)
            status = "failed" if life < days_left else "running"
            age = max(round(min(life, days_left)), 1)
            rows.append(f"{_COHORT},Seal {len(rows)},Water pump {pump},{age},{status}")
            days_left -= life
    return Example({"lives/simulated_pump_seals.csv": "\n".join(rows) + "\n"}, _SETTINGS)
