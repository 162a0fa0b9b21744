from typing import Annotated

import typer

from flows.cli.commands.arguments import plant_and
from flows.cli.output import say

Words = Annotated[list[str], typer.Argument(metavar="[DIR] SOURCE", show_default=False)]


def accept(words: Words) -> None:
    """Let a held or forgotten delivery in.

    SOURCE is the file's path under inbox/, such as events/orders.csv.
    """
    from flows.intake.accept_or_forget import accept_source

    say(accept_source(*plant_and("SOURCE", words)))


def forget(words: Words) -> None:
    """Withdraw a delivered file's records.

    SOURCE is the file's path under inbox/. The file itself is left as it is.
    """
    from flows.intake.accept_or_forget import forget_source

    say(forget_source(*plant_and("SOURCE", words)))
