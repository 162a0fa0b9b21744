from transforms.night import Findings, Night


def audit_fits(night: Night) -> Findings:
    return Findings()
