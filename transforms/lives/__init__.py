from transforms.night import Findings, Night


def build_lives(night: Night) -> Findings:
    return Findings()
