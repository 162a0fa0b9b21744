"""The step: each cohort as a fleet, and the chance that each of its running parts fails."""

from transforms.analyses.risk.fleets import describe_fleets
from transforms.analyses.risk.running import running_parts, with_risks
from transforms.night import Findings, Night
from transforms.steps import analysis


@analysis(needs=["lives", "fits"], gives=["fleets", "part_risks"])
def assess_risks(night: Night) -> Findings:
    fits = night.table("fits")
    if fits.is_empty():
        return Findings()
    fleets = describe_fleets(night, fits)
    parts = with_risks(running_parts(night.table("lives")), fleets, fits, night)
    return Findings({"fleets": fleets, "part_risks": parts})
