from typing import Annotated

import typer

from flows.cli.commands.arguments import AsOf, plant_and
from flows.cli.output import Format, print_rows


def sql(
    words: Annotated[list[str], typer.Argument(metavar="[DIR] QUERY", show_default=False)],
    output: Annotated[Format, typer.Option("--format")] = Format.TABLE,
    as_of: AsOf = None,
) -> None:
    """Query the current release, read-only.

    "SHOW TABLES" lists the tables. With --as-of, the query goes to that day's replay.
    """
    from warehouse.releases.query import open_release

    plant, query = plant_and("QUERY", words)
    with open_release(plant.release(as_of.date() if as_of else None)) as release:
        answer = release.ask(query)
        print_rows(answer.columns, answer.rows, output)
