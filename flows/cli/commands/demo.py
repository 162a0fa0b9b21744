from pathlib import Path

import typer

from flows.cli.commands.arguments import Folder
from flows.cli.commands.run import run_and_tell
from flows.cli.output import say
from flows.plant.folder import Plant

_QUERY = "SELECT cohort, mode, shape, scale, quality FROM life_fits"


def demo(folder: Folder = Path()) -> None:
    """Make an example plant, run it, and say what it found."""
    from flows.demo.assembly import make_demo

    plant = Plant(folder.absolute())
    make_demo(plant)
    say("An example plant. mill_bearings and oil_well_pumps are real records, credited in")
    say("resurs.toml. Everything else is simulated or illustrative.\n")
    status = run_and_tell(plant)
    where = "" if folder == Path() else f'"{folder}" ' if " " in str(folder) else f"{folder} "
    say(f'\nA query to try:\n  resurs sql {where}"{_QUERY}"')
    raise typer.Exit(status)
