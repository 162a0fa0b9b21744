"""Arguments that several commands share."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from flows.errors import WrongCall
from flows.plant.folder import Plant

Folder = Annotated[Path, typer.Argument(metavar="[DIR]", help="The plant folder.")]
AsOf = Annotated[
    datetime | None,
    typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="A past day, such as 2024-12-31."),
]


def plant_and(name: str, words: list[str]) -> tuple[Plant, str]:
    """Splits `[DIR] NAME`."""
    if len(words) > 2:
        raise WrongCall(f"Expected [DIR] {name}, but got {len(words)} words. Put {name} in quotes.")
    return Plant.at(Path(words[0] if len(words) == 2 else ".")), words[-1]
