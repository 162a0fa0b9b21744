"""`resurs serve`: the flow on the plant's schedule, until it is told to stop."""

import asyncio
import hashlib
import os
import re
import signal
import socket
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from urllib.parse import urlsplit
from uuid import UUID

import psutil

from flows.cli.output import say
from flows.errors import Failure
from flows.plant.folder import Plant
from flows.plant.journal import Journal
from flows.plant.lock import locked
from flows.plant.schedule import next_due
from flows.plant.settings_file import Settings, load_settings
from flows.scheduling.server import prefect_server, require_answer


def serve_plant(plant: Plant, port: int) -> None:
    settings = load_settings(plant)
    # A shell starts a background job with Ctrl-C ignored, so that is set as well.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with suppress(KeyboardInterrupt), locked(plant, "serve"), prefect_server(plant, port) as server:
        os.chdir(plant.state)  # Prefect imports from the folder in which a run starts
        require_answer()
        try:
            asyncio.run(_serve(plant, settings, server))
        finally:
            _end_runs(server)
    say("Stopped.")


def missed_run(plant: Plant, settings: Settings, now: datetime) -> datetime | None:
    """When a run was due that has not happened: since the last one, or since first served."""
    first_served = plant.state / "first-served"
    if not first_served.exists():
        first_served.write_text(now.isoformat())
    entries = Journal(plant).entries()
    since = entries[-1].started_at if entries else datetime.fromisoformat(first_served.read_text())
    due = next_due(settings, since)
    return due if due <= now else None


async def _serve(plant: Plant, settings: Settings, server: subprocess.Popen[bytes] | None) -> None:
    from prefect.runner import Runner
    from prefect.schedules import Cron
    from prefect.types.entrypoint import EntrypointType

    from flows.scheduling.flow import nightly_flow

    runner = Runner("resurs", query_seconds=5, prefetch_seconds=0, limit=1)
    deployment = await runner.aadd_flow(
        nightly_flow,
        name=_deployment_name(plant),
        schedule=Cron(settings.schedule, timezone=settings.timezone),
        parameters={"plant_folder": str(plant.root)},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    await _announce(plant, settings, deployment)
    running = asyncio.create_task(runner.start())
    while not running.done():
        if runner.started:
            signal.signal(signal.SIGINT, runner.handle_sigterm)
        await asyncio.wait([running], timeout=1)
        if server and server.poll() is not None:
            raise Failure(
                f"Prefect's server stopped: see {plant.state / 'prefect' / 'server.log'}."
            )
    if error := running.exception():
        raise Failure(f"Serving stopped, since Prefect's server could not be reached: {error}")


async def _announce(plant: Plant, settings: Settings, deployment: UUID) -> None:
    from prefect.client.orchestration import get_client
    from prefect.settings import get_current_settings

    def when(moment: datetime) -> str:
        return f"{moment.astimezone(settings.zone):%Y-%m-%d %H:%M} ({settings.timezone})"

    now = datetime.now(UTC)
    page = urlsplit(get_current_settings().ui_url or "")
    say(f"Prefect's page: {page._replace(netloc=page.netloc.rpartition('@')[2]).geturl()}")
    if missed := missed_run(plant, settings, now):
        async with get_client() as client:
            await client.create_flow_run_from_deployment(deployment, tags=["catch-up"])
        say(f"The run of {when(missed)} was missed, and is caught up now.")
    say(f"Next run: {when(next_due(settings, now))}. Ctrl-C stops serving.")


def _deployment_name(plant: Plant) -> str:
    """Two plants on one server must not share a name, even if their folders do."""
    place = hashlib.sha256(os.fsencode(f"{socket.gethostname()}:{plant.root.resolve()}"))
    return "-".join([*re.findall(r"\w+", plant.root.resolve().name), place.hexdigest()[:6]])


def _end_runs(server: subprocess.Popen[bytes] | None) -> None:
    """Ends what the runner has left. The server goes after them."""
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    left = [
        p for p in psutil.Process().children(recursive=True) if not server or p.pid != server.pid
    ]
    for process in left:
        with suppress(psutil.Error):
            process.kill()
    psutil.wait_procs(left, timeout=5)
