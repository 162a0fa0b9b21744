from transforms.night import Findings, Night


def forecast_wear(night: Night) -> Findings:
    return Findings()


def predict_design_lives(night: Night) -> Findings:
    return Findings()
