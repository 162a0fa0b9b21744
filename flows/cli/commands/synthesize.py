import sys
from typing import TYPE_CHECKING, Annotated

import typer

from flows.cli.commands.arguments import plant_and
from flows.errors import Failure, WrongCall

if TYPE_CHECKING:
    import polars as pl


def synthesize(
    words: Annotated[list[str], typer.Argument(metavar="[DIR] RECORD", show_default=False)],
    channel: Annotated[
        str | None, typer.Option(metavar="C", help="Needed where the record has several.")
    ] = None,
    extrema: Annotated[
        int, typer.Option(min=1, metavar="N", help="Peaks and valleys to print.")
    ] = 10_000,
    seed: Annotated[
        int, typer.Option(min=0, metavar="S", help="The same seed gives the same sequence.")
    ] = 0,
) -> None:
    """Print a random load sequence like a recorded one, for a test rig.

    One load to a line, in the record's units: a valley, a peak, a valley and so on.
    """
    import polars as pl

    from transforms.analyses.fatigue.synthesis import load_sequence

    plant, record = plant_and("RECORD", words)
    folder = plant.release() / "parquet"
    channels, transitions = (
        pl.read_parquet((folder / f"{table}.parquet").read_bytes())
        for table in ("load_records", "load_transitions")
    )
    record, channel = _choose(channels, record, channel)
    transitions = transitions.filter(record=record, channel=channel)
    if transitions.is_empty():
        raise Failure(f'The load in "{record}", channel "{channel}", never changes.')
    sys.stdout.writelines(f"{load:.12g}\n" for load in load_sequence(transitions, extrema, seed))


def _choose(channels: "pl.DataFrame", record: str, channel: str | None) -> tuple[str, str]:
    """The published names of the one channel that the user means."""
    from transforms.analyses.fatigue.channels import channels_of
    from transforms.frames.labels import fold

    found = channels_of(channels, record)
    if found["record"].n_unique() != 1:
        names = (channels if found.is_empty() else found)["record"].unique().sort()
        cure = f"Choose from: {', '.join(names)}." if len(names) else "inbox/loads gave none."
        raise WrongCall(f'"{record}" does not name one load record of the current release. {cure}')
    record, known = found["record"][0], found["channel"].to_list()
    chosen = [name for name in known if channel is None or fold(name) == fold(channel)]
    if len(chosen) != 1:
        fault = "several channels" if chosen else f'no channel "{channel}"'
        raise WrongCall(f'"{record}" has {fault}. Give --channel one of: {", ".join(known)}.')
    return record, chosen[0]
