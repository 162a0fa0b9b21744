from transforms.night import Findings, Night


def fit_lives(night: Night) -> Findings:
    return Findings()


def derive_indicators(night: Night) -> Findings:
    return Findings()


def audit_fits(night: Night) -> Findings:
    return Findings()
