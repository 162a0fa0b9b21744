"""`resurs serve`: a run at each time of the plant's schedule, until it is told to stop.

The clock is ours and not Prefect's. So a night goes ahead while Prefect is away, and the schedule
means the same here as in `resurs status`.
"""

import signal
import subprocess
import sys
import time
from contextlib import closing, suppress
from datetime import UTC, datetime

from flows.cli.output import say
from flows.plant.folder import Plant
from flows.plant.journal import Journal
from flows.plant.lock import is_held, locked
from flows.plant.schedule import next_due
from flows.plant.settings_file import Settings, load_settings
from flows.scheduling.children import end_child
from flows.scheduling.keeper import Keeper
from flows.scheduling.server import page_address

_STOPS = (signal.SIGINT, signal.SIGTERM)
_TRY_AGAIN_AFTER_S = 60


def serve_plant(plant: Plant, port: int) -> None:
    settings = load_settings(plant)
    # A shell starts a background job with Ctrl-C ignored, so that is set as well.
    for stop in _STOPS:
        signal.signal(stop, signal.default_int_handler)
    keeper = Keeper(plant, settings, port)
    with suppress(KeyboardInterrupt), locked(plant, "serve"), closing(keeper):
        try:
            _serve(plant, settings, keeper)
        finally:
            for stop in _STOPS:
                signal.signal(stop, signal.SIG_IGN)
    say("Stopped.")


def run_due(plant: Plant, settings: Settings) -> datetime:
    """When the first run after the last one is due, or the first since the plant was served."""
    first_served = plant.state / "first-served"
    if not first_served.exists():
        first_served.write_text(datetime.now(UTC).isoformat())
    entries = Journal(plant).entries()
    since = entries[-1].started_at if entries else datetime.fromisoformat(first_served.read_text())
    return next_due(settings, since)


def _serve(plant: Plant, settings: Settings, keeper: Keeper) -> None:
    def when(moment: datetime) -> str:
        return f"{moment.astimezone(settings.zone):%Y-%m-%d %H:%M} ({settings.timezone})"

    keeper.look()
    say(f"Prefect's page: {page_address()}")
    due, now = run_due(plant, settings), datetime.now(UTC)
    if due <= now:
        say(f"The run of {when(due)} was missed, and is caught up now.")
    say(f"Next run: {when(next_due(settings, now))}. Ctrl-C stops serving.")
    not_before = 0.0
    while True:
        time.sleep(1)
        keeper.look()
        if datetime.now(UTC) < due or time.monotonic() < not_before:
            continue
        # Someone may have run the plant by hand in the meantime, or be doing so.
        if (due := run_due(plant, settings)) <= datetime.now(UTC) and not is_held(plant):
            _run(plant, keeper)
            if run_due(plant, settings) == due:  # It could not even write to the journal.
                not_before = time.monotonic() + _TRY_AGAIN_AFTER_S


def _run(plant: Plant, keeper: Keeper) -> None:
    """In a process of its own, which gives its memory back. It prints its own warnings."""
    command = [sys.executable, "-P", "-m", "flows", "run", str(plant.root)]
    night = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    try:
        while night.poll() is None:
            time.sleep(0.5)
            keeper.look()
    finally:
        end_child(night, 0)
    for last in Journal(plant).entries()[-1:]:
        say(f"Published {last.run_id}." if last.status == "published" else "The run failed.")
