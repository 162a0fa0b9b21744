from pathlib import Path
from typing import Annotated

import typer

from flows.output import say
from flows.plant import Plant


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The plant folder.")]) -> None:
    """Make a plant folder with a commented resurs.toml."""
    from flows.new_plant import make_plant

    make_plant(Plant(folder.absolute()))
    say(f"{folder} is ready. Put files into its inbox/, then: resurs run {folder}")
