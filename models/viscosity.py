"""An oil's kinematic viscosity at temperature, in cSt and °C. NaN outside a formula's range."""

import numpy as np

from models.arrays import Array

ONE_POINT_RANGE_C = (30, 100)
TWO_POINT_RANGE_CST = (2, 20_000_000)

_KELVIN = 273.15


@np.errstate(all="ignore")
def from_two_points(at_40: Array, at_100: Array, temperature: Array) -> Array:
    """ASTM D341: log log(ν + 0.7) is linear in log T, in kelvin. It holds from 2 cSt up."""
    cool, hot = np.log(np.log(at_40 + 0.7)), np.log(np.log(at_100 + 0.7))
    way = np.log((temperature + _KELVIN) / (40 + _KELVIN)) / np.log(1 + 60 / (40 + _KELVIN))
    viscosity = np.exp(np.exp(cool + way * (hot - cool))) - 0.7
    thinnest, thickest = TWO_POINT_RANGE_CST
    return np.where((viscosity >= thinnest) & (viscosity <= thickest), viscosity, np.nan)


def from_one_point(at_40: Array, temperature: Array) -> Array:
    """ν₄₀ (40/T)^2.92, a rule for mineral oils between 30 and 100 °C."""
    coolest, hottest = ONE_POINT_RANGE_C
    within = np.where((temperature >= coolest) & (temperature <= hottest), temperature, np.nan)
    return at_40 * (40 / within) ** 2.92


def at_temperature(at_40: Array, at_100: Array, temperature: Array) -> Array:
    """From both points, or from the first alone where `at_100` is NaN."""
    return np.where(
        np.isnan(at_100),
        from_one_point(at_40, temperature),
        from_two_points(at_40, at_100, temperature),
    )
