"""The flow on a real Prefect server."""

import errno
import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from http import HTTPStatus
from urllib.error import HTTPError
from urllib.request import Request, urlopen
from zoneinfo import ZoneInfo

import psutil
import pytest

from flows.demo.assembly import make_demo
from flows.nightly import ANALYSES
from flows.plant.folder import Plant as Folder
from flows.plant.schedule import next_due
from flows.plant.settings_file import Settings
from tests.plants import COMMAND, Plant, Release, resurs
from tests.samples import assert_same_tables, lives

FLAKY_RUN = f"""
from flows import cli
from flows import nightly
from flows.scheduling import flow
from transforms.steps import analysis
flow.RETRY_DELAYS_S[:] = [0.1, 0.1, 0.1]
faults = [OSError({errno.ENOSPC}, "No space left"), OSError({errno.ESTALE}, "Stale handle")]
def flaky(night):
    print("try")
    raise faults.pop()
nightly.ANALYSES["Rate gears"] = analysis()(flaky)
cli.main()
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.5)
    return result


def post(port, path, body):
    """Prefect answers 503 while its SQLite file is locked, and its clients then ask again."""
    url = f"http://127.0.0.1:{port}/api/{path}"
    request = Request(url, json.dumps(body).encode(), {"Content-Type": "application/json"})

    def answer():
        try:
            with urlopen(request) as response:
                return [json.load(response)]
        except HTTPError as error:
            if error.code != HTTPStatus.SERVICE_UNAVAILABLE:
                raise
            return None

    return wait_for(answer)[0]


def listed(port, what):
    return post(port, f"{what}/filter", {})


def finished(port, state="COMPLETED"):
    return [run for run in listed(port, "flow_runs") if run["state_type"] == state]


def processes_of(plant):
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get("SERVED_IN_TEST") == str(plant.root):
                found.append(process)
    return found


@contextmanager
def serving(plant, stop):
    """`resurs serve`, from a folder with a user's own models.py. It must stop cleanly."""
    port, log = free_port(), plant.root.parent / "serve.log"
    (plant.root / "models.py").write_text("raise SystemExit('the wrong models')")
    with log.open("w") as output:
        process = subprocess.Popen(
            [*COMMAND, "serve", "--port", str(port)],
            cwd=plant.root,
            env={**os.environ, "SERVED_IN_TEST": str(plant.root)},
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        wait_for(lambda: "Next run" in log.read_text() or process.poll() is not None)
        assert f"http://127.0.0.1:{port}" in log.read_text()
        yield port, log
        process.send_signal(stop)
        assert process.wait(60) == 0
        assert processes_of(plant) == []
        assert "Traceback" not in log.read_text()
    finally:
        for left in processes_of(plant):
            left.kill()


def test_the_scheduler_publishes_a_release_and_nothing_is_left_running(tmp_path):
    plant = Plant(tmp_path / "Цех 'один' \"2\" 50% #1").configure('schedule = "* * * * *"')
    with serving(plant.drop("lives/a.csv", lives()), signal.SIGTERM) as (port, _):
        run = wait_for(lambda: finished(port))[0]
        assert run["auto_scheduled"]
        assert Release(plant.root / "published/current").lifetimes.height == 10
        expected = {"Read the inbox", *ANALYSES, "Write the release"}
        wait_for(lambda: expected <= {task["name"] for task in listed(port, "task_runs")})
        assert "| `lifetimes` | 10 |" in wait_for(lambda: listed(port, "artifacts"))[0]["data"]
        listening = {
            connection.laddr.ip
            for process in processes_of(plant)
            for connection in process.net_connections()
            if connection.status == psutil.CONN_LISTEN
        }
        assert listening == {"127.0.0.1"}
        assert (plant.root / ".resurs/prefect/prefect.db").exists()


def test_missed_nights_are_caught_up_once_and_only_passing_faults_are_retried(plant):
    far_off = (datetime.now(UTC) + timedelta(hours=12)).hour
    plant.configure(f'timezone = "UTC"\nschedule = "0 {far_off} * * *"').run()
    (path,) = (plant.root / ".resurs/journal").iterdir()
    three_nights_ago = (datetime.now(UTC) - timedelta(days=3)).isoformat()
    path.write_text(json.dumps({**json.loads(path.read_text()), "started_at": three_nights_ago}))
    with serving(plant, signal.SIGINT) as (port, log):
        wait_for(lambda: finished(port))
        assert "is caught up now" in log.read_text()
        assert Release(plant.root / "published/current").runs.height == 2

        # A second run for the same night, as Prefect keeps after a sleep, does nothing.
        late = {
            "state": {"type": "SCHEDULED", "state_details": {"scheduled_time": three_nights_ago}},
            "idempotency_key": "late",
        }
        deployment = listed(port, "deployments")[0]["id"]
        post(port, f"deployments/{deployment}/create_flow_run", late)
        wait_for(lambda: len(finished(port)) == 2)
        assert Release(plant.root / "published/current").runs.height == 2

        env = {**os.environ, "PREFECT_API_URL": f"http://127.0.0.1:{port}/api", "DO_NOT_TRACK": "1"}
        env["PREFECT_HOME"] = str(plant.root.parent / "home")
        env["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "CRITICAL"
        command = [sys.executable, "-c", FLAKY_RUN, "run", plant.root]
        flaky = subprocess.run(command, env=env, capture_output=True, text=True)
        assert (flaky.returncode, flaky.stdout.split()) == (1, ["try", "try"])
        assert "is full" in flaky.stderr
        assert "Traceback" not in flaky.stderr
        assert len(finished(port, "FAILED")) == 1


def test_run_with_prefect_publishes_the_same_tables(tmp_path, demo):
    make_demo(Folder(tmp_path))
    (tmp_path / "models.py").write_text("raise SystemExit('the wrong models')")
    done = subprocess.run(
        [*COMMAND, "run", "--prefect"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    assert_same_tables(Release(tmp_path / "published/current"), demo)


def test_a_server_that_does_not_answer_is_a_failed_run(plant):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}/api"
        env = {**os.environ, "PREFECT_API_URL": url, "PREFECT_HOME": str(plant.root / "home")}
        done = subprocess.run(
            [*COMMAND, "run", plant.root], env=env, capture_output=True, text=True
        )
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "PREFECT_API_URL does not answer" in resurs("status", plant.root).stdout


def test_a_port_in_use_is_a_wrong_call(plant):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [*COMMAND, "serve", plant.root, "--port", str(taken.getsockname()[1])]
        done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "--port" in done.stderr) == (2, True)


@pytest.mark.parametrize("eve", [datetime(2027, 3, 26, 12), datetime(2027, 10, 29, 12)])
def test_a_clock_change_gives_one_run(eve, tmp_path):
    """In Berlin 02:00 to 03:00 is skipped on 28 March 2027, and comes twice on 31 October."""
    schedule, zone = "0 2 * * *", ZoneInfo("Europe/Berlin")
    days = [(eve + timedelta(days=n)).date() for n in (1, 2, 3, 4)]
    ours = [eve.replace(tzinfo=UTC)]
    for _ in days:
        ours.append(next_due(Settings(schedule=schedule, timezone=zone.key), ours[-1]))
    assert [moment.astimezone(zone).date() for moment in ours[1:]] == days

    script = (
        "import asyncio, datetime; from prefect.server.schemas.schedules import CronSchedule;"
        f"schedule = CronSchedule(cron={schedule!r}, timezone={zone.key!r});"
        f"print(*(d.date() for d in asyncio.run(schedule.get_dates(4, {ours[0]!r}))))"
    )
    env = {**os.environ, "PREFECT_HOME": str(tmp_path), "DO_NOT_TRACK": "1"}
    prefects = subprocess.check_output([sys.executable, "-c", script], env=env, text=True)
    assert prefects.split() == [str(day) for day in days]
