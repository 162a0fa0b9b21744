"""Shows a person at the keyboard which step is running."""

import threading
from collections.abc import Callable
from typing import TypeVar

from rich.console import Console

from flows.cli.output import warn

Result = TypeVar("Result")

_LONG_STEP_S = 3.0


def show_progress(name: str, work: Callable[[], Result], /) -> Result:
    """A spinner on a terminal. In a log, one line for a step that turns out to be long."""
    console = Console(stderr=True)
    if console.is_terminal:
        from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        columns = (SpinnerColumn(), TextColumn(f"{name}…"), TimeElapsedColumn())
        with Progress(*columns, console=console, transient=True) as progress:
            progress.add_task(name)
            return work()
    timer = threading.Timer(_LONG_STEP_S, warn, [f"{name}…"])
    timer.daemon = True
    timer.start()
    try:
        return work()
    finally:
        timer.cancel()
