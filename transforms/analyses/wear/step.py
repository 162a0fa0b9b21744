"""The step: from readings to each part's forecast and each cohort's lives."""

from transforms.analyses.wear.readings import clean_readings
from transforms.night import Findings, Night
from transforms.steps import analysis


@analysis(gives=["wear_forecasts", "wear_lives", "wear_paths", "wear_curves"])
def forecast_wear(night: Night) -> Findings:
    """Gives wear_forecasts and wear_lives, and for later steps the tables of `charts`.

    Beside its published columns, wear_forecasts has `failure_probability`, the chance of passing
    the limit within the cohort's horizon; `past_limit`; and `age_per_day`.
    """
    if night.records["wear"].is_empty():
        return Findings()
    # SciPy loads only on nights that have readings.
    from transforms.analyses.wear import charts, cohort_lives, forecasts, histories, stint_fits

    readings, rejected, ignored = clean_readings(night.records["wear"])
    readings = histories.in_stints(readings)
    points, readings = stint_fits.fit_points(readings, night)
    parts = forecasts.of_parts(points, night)
    tables = {
        "wear_forecasts": forecasts.table(parts),
        "wear_lives": cohort_lives.lives_of(parts, night),
        "wear_paths": charts.readings_of(parts, readings),
        "wear_curves": charts.curves_of(parts),
    }
    return Findings(tables, rejected=rejected, ignored=ignored)
