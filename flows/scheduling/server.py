"""The Prefect server that a command talks to: the user's, or one of the plant's own.

Prefect reads its settings when it is imported, so import it only inside `prefect_server`.
"""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from flows.cli.output import warn
from flows.errors import Failure, WrongCall
from flows.plant.folder import Plant
from flows.plant.lock import is_held

HOST = "127.0.0.1"

_LONGEST_START_S = 300
_QUIET = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
    # Prefect's page has its log. The terminal gets resurs's own messages, with no traceback.
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    # Or a user's own models.py in the current folder would take the place of ours.
    "PYTHONSAFEPATH": "1",
}


def keep_prefect_quiet() -> None:
    """Call this before Prefect is imported."""
    os.environ.update(_QUIET)


@contextmanager
def prefect_server(
    plant: Plant, port: int | None = None
) -> Iterator[subprocess.Popen[bytes] | None]:
    """Points Prefect at a server, and gives its process if this call started it.

    With a port, the server schedules and has its page. Without, it only records one run.
    """
    keep_prefect_quiet()
    if os.environ.get("PREFECT_API_URL"):
        yield None
        return
    home = plant.state / "prefect"
    home.mkdir(parents=True, exist_ok=True)
    port_file = home / "port"
    serving = int(port_file.read_text() or 0) if port_file.exists() else 0
    if port is None and serving and is_held(plant, "serve") and _answers(serving):
        _point_at(home, serving)
        yield None
        return
    chosen = _free_port(port)
    _point_at(home, chosen)
    warn("Starting Prefect's server…")
    with _server_process(home, chosen, schedules=port is not None) as process:
        if port is not None:
            port_file.write_text(str(chosen))
        yield process


def require_answer() -> None:
    """Raises `Failure` unless the server can be reached."""
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        error = client.api_healthcheck()
    if error:
        raise Failure(
            f"The Prefect server of PREFECT_API_URL does not answer ({type(error).__name__}). "
            "Start it, or unset PREFECT_API_URL to do without it."
        )


def _point_at(home: Path, port: int) -> None:
    address = f"http://{HOST}:{port}"
    direct = ",".join(
        filter(None, [HOST, os.environ.get("no_proxy") or os.environ.get("NO_PROXY")])
    )
    os.environ.update(
        PREFECT_HOME=str(home),
        PREFECT_API_URL=f"{address}/api",
        PREFECT_SERVER_UI_API_URL="/api",
        PREFECT_SERVER_UI_STATIC_DIRECTORY=str(home / "page"),
        # Relative to the server's own folder, since a path with ? or % would not survive in a URL.
        PREFECT_SERVER_DATABASE_CONNECTION_URL="sqlite+aiosqlite:///prefect.db",
        # By default, any web page in a browser on this machine could give the server orders.
        PREFECT_SERVER_CORS_ALLOWED_ORIGINS=address,
        NO_PROXY=direct,
        no_proxy=direct,
    )


def _free_port(wanted: int | None) -> int:
    try:
        with socket.create_server((HOST, wanted or 0)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        raise WrongCall(
            f"Port {wanted} is in use, or not allowed. Choose another with --port, or set "
            "PREFECT_API_URL to use a Prefect server that is running already."
        ) from error


def _answers(port: int) -> bool:
    connection = HTTPConnection(HOST, port, timeout=5)
    try:
        connection.request("GET", "/api/health")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()


@contextmanager
def _server_process(home: Path, port: int, *, schedules: bool) -> Iterator[subprocess.Popen[bytes]]:
    log = home / "server.log"
    command = [sys.executable, "-m", "flows.scheduling.server_process", str(port)]
    with log.open("wb") as output:
        # A session of its own keeps Ctrl-C from it, until those who report to it have stopped.
        process = subprocess.Popen(
            [*command, "schedule" if schedules else "record"],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.STDOUT,
            cwd=home,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    try:
        deadline = time.monotonic() + _LONGEST_START_S
        while not _answers(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise Failure(
                    f"Prefect's server did not start: see {log}. Its folder holds only Prefect's "
                    "own history, and may be deleted."
                )
            time.sleep(0.2)
        yield process
    finally:
        with suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=10)  # closes its input, which tells it to stop
        process.kill()
        process.wait()
