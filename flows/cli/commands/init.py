from pathlib import Path
from typing import Annotated

import typer

from flows.cli.output import say, say_item
from flows.errors import Exit
from flows.plant.folder import Plant


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The plant folder.")],
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE]...", help="Tables to copy into the inbox."),
    ] = None,
) -> None:
    """Make a plant folder with a commented resurs.toml, and file each FILE under its kind."""
    from flows.intake.candidates import require_file
    from flows.intake.filing import file_away
    from flows.plant.new_folder import make_plant

    for file in files or ():
        require_file(file)
    plant = Plant(folder.absolute())
    make_plant(plant)
    filings = [file_away(file, plant) for file in files or ()]
    for filing in filings:
        say_item(filing.report)
    if any(filing.needs_settings for filing in filings):
        say(f"Finish the lines at the end of {folder / 'resurs.toml'}, then: resurs run {folder}")
    elif any(filing.is_filed for filing in filings):
        say(f"{folder} is ready. Next: resurs run {folder}")
    else:
        say(f"{folder} is ready. Put files into its inbox/, then: resurs run {folder}")
    if not all(filing.is_filed for filing in filings):
        raise typer.Exit(Exit.FILE_LEFT_OUT)
