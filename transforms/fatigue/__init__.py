from transforms.night import Findings, Night


def assess_fatigue(night: Night) -> Findings:
    return Findings()
