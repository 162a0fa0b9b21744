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
    kind: Annotated[
        str | None, typer.Option(metavar="K", help="Their kind, if their headers do not tell.")
    ] = None,
    ask: Annotated[
        bool, typer.Option(help="At a terminal, ask what the files leave open.", show_default=False)
    ] = True,
) -> None:
    """Make a plant folder with a commented resurs.toml, and file each FILE under its kind.

    At a terminal it asks what it cannot tell, and writes the settings. Elsewhere it drafts them.

    Exit status: 0 filed; 2 wrong call; 3 a file was not filed.
    """
    from flows.intake.candidates import kind_named, require_file
    from flows.intake.onboarding.filing import file_away
    from flows.intake.onboarding.first_look import look_at_lives
    from flows.intake.onboarding.prompts import at_a_terminal
    from flows.plant.new_folder import make_plant

    for file in files or ():
        require_file(file)
    chosen, asks = kind_named(kind) if kind else None, ask and at_a_terminal()
    plant = Plant(folder.absolute())
    make_plant(plant)
    filings = []
    for file in files or ():
        filings.append(file_away(file, plant, chosen, asks))
        say_item(filings[-1].report)
    has_drafts = look_at_lives(plant, filings, asks)
    if filings:
        say()
    if has_drafts or any(filing.needs_settings for filing in filings):
        say(f"Finish the lines at the end of {folder / 'resurs.toml'}, then: resurs run {folder}")
    elif any(filing.is_filed for filing in filings):
        say(f"{folder} is ready. Next: resurs run {folder}")
    elif filings:
        say(f"{folder} is made, but no file is in it yet.")
    else:
        say(f"{folder} is ready. Put files into its inbox/, then: resurs run {folder}")
    if not all(filing.is_filed for filing in filings):
        raise typer.Exit(Exit.FILE_LEFT_OUT)
