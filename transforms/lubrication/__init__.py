from transforms.night import Findings, Night


def rate_bearings(night: Night) -> Findings:
    return Findings()


def rate_gears(night: Night) -> Findings:
    return Findings()
