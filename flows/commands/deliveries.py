from typing import Annotated

import typer

from flows.commands.arguments import plant_and
from flows.output import say

Words = Annotated[list[str], typer.Argument(metavar="[DIR] SOURCE", show_default=False)]


def accept(words: Words) -> None:
    """Let a held or forgotten delivery in.

    SOURCE is the file's path under inbox/, such as events/orders.csv.
    """
    from flows.intake.rulings import accept_source

    say(accept_source(*plant_and("SOURCE", words)))


def forget(words: Words) -> None:
    """Withdraw a delivered file's records.

    SOURCE is the file's path under inbox/. The file itself is left as it is.
    """
    from flows.intake.rulings import forget_source

    say(forget_source(*plant_and("SOURCE", words)))
