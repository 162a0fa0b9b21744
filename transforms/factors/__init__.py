from transforms.night import Findings, Night


def find_factors(night: Night) -> Findings:
    return Findings()
