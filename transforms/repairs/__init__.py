from transforms.night import Findings, Night


def follow_assets(night: Night) -> Findings:
    return Findings()
