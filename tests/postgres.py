"""A real PostgreSQL, which the tests start for themselves."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from warehouse.catalogue import TABLES

PASSWORD = "s3cretXYZ"


@pytest.fixture(scope="session")
def server():
    found = [*Path("/usr/lib/postgresql").glob("*/bin/initdb"), shutil.which("initdb")]
    if not found[0]:
        pytest.skip("PostgreSQL is not installed")
    programs, user = Path(found[0]).parent, "postgres" if os.geteuid() == 0 else None
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(PASSWORD)
        if user:  # PostgreSQL refuses to run as root
            shutil.chown(folder, user)

        def call(program, *arguments):
            command = [programs / program, "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        call(
            "initdb", "-U", "plant", "-A", "scram-sha-256", "--pwfile=password", "-E", "UTF8", "-N"
        )
        call("pg_ctl", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k '' -F", "start")
        try:
            yield f"postgresql://plant:{PASSWORD}@127.0.0.1:{port}/postgres"
        finally:
            call("pg_ctl", "-m", "immediate", "stop")


@pytest.fixture
def database(server):
    import psycopg  # Other tests run without the extra.

    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute("DROP SCHEMA IF EXISTS resurs CASCADE")
        yield connection


def tables_of(release):
    return {name: getattr(release, name) for name in TABLES}
