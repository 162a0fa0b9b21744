"""The steps on wear."""

from transforms.night import Findings, Night
from transforms.steps import analysis


@analysis(
    needs=["changed_wear"],
    gives=["wear_forecasts", "wear_points", "wear_lives", "wear_paths", "wear_curves"],
)
def forecast_wear(night: Night) -> Findings:
    if night.records["wear"].is_empty():
        return Findings()
    from transforms.analyses.wear.measured_parts import forecast_parts

    return forecast_parts(night)


@analysis(needs=["life_indicators", "wear_lives"], gives=["design_lives"])
def predict_design_lives(night: Night) -> Findings:
    if night.records["friction_pairs"].is_empty() and night.records["materials"].is_empty():
        return Findings()
    from transforms.analyses.wear.designs import design_lives

    return design_lives(night)
