"""Publishing to a real PostgreSQL."""

import re
import socket
import threading
from pathlib import Path

import psycopg
import pytest

from tests.plants import resurs
from tests.postgres import PASSWORD, tables_of
from tests.samples import lives
from warehouse.catalogue import TABLES
from warehouse.errors import PostgresError
from warehouse.outputs.postgres import copy_to_postgres


def test_every_table_arrives_with_its_values_and_comments(server, database, demo):
    copy_to_postgres(server, tables_of(demo))
    for name, table in TABLES.items():
        assert (
            database.execute(f"SELECT * FROM resurs.{name}").fetchall()
            == getattr(demo, name).rows()
        )
        described = "SELECT obj_description(%(t)s::regclass), col_description(%(t)s::regclass, 1)"
        comments = database.execute(described, {"t": f"resurs.{name}"}).fetchone()
        assert comments == (table.comment, table.columns[0].comment)


def test_views_and_grants_survive_the_night_and_a_new_column(server, database, plant, monkeypatch):
    monkeypatch.setenv("RESURS_POSTGRES_URL", server)
    name = 'Клеть "5"; \\N 100%\''
    plant.drop("lives/a.csv", lives()).run()
    database.execute(
        "CREATE VIEW resurs.mine AS SELECT cohort FROM resurs.life_fits;"
        "GRANT SELECT ON resurs.life_fits TO pg_monitor; ALTER TABLE resurs.life_fits DROP note"
    )
    plant.drop(f"lives/{name}.csv", lives([5])).run()
    plant.run(as_of="2020-01-01")
    assert set(database.execute("SELECT * FROM resurs.mine")) == {("a",), (name,)}
    granted = (
        "SELECT has_table_privilege('pg_monitor', 'resurs.life_fits', 'SELECT'), count(note) > 0"
    )
    assert database.execute(f"{granted} FROM resurs.life_fits").fetchone() == (True, True)
    assert database.execute("SELECT count(*) FROM resurs.runs").fetchone() == (2,)


def test_the_manuals_grants_let_a_dashboard_read_and_not_write(server, database, demo):
    page = (Path(__file__).parents[3] / "docs/reference/dashboards.md").read_text("utf-8")
    copy_to_postgres(server, tables_of(demo))
    with database.transaction(force_rollback=True):
        database.execute("CREATE ROLE dashboards")
        database.execute(re.search(r"```sql\n(.*?)```", page, re.DOTALL)[1])
        database.execute("CREATE TABLE resurs.of_a_later_version AS SELECT 1; SET ROLE dashboards")
        query = "SELECT count(*) FROM resurs.life_fits, resurs.of_a_later_version"
        assert database.execute(query).fetchone() == (demo.life_fits.height,)
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            database.execute("DELETE FROM resurs.life_fits")


def test_a_polling_reader_never_sees_an_empty_table_or_two_nights(server, database, demo):
    whole = tables_of(demo)
    nights = [whole, {name: frame.head(1) for name, frame in whole.items()}]
    query = "SELECT " + ", ".join(f"(SELECT count(*) FROM resurs.{name})" for name in TABLES)
    copy_to_postgres(server, nights[0])
    writer = threading.Thread(target=lambda: [copy_to_postgres(server, n) for n in nights * 3])
    writer.start()
    seen = set()
    while writer.is_alive():
        seen.add(database.execute(query).fetchone())
    assert seen == {tuple(frame.height for frame in night.values()) for night in nights}


def test_a_copy_that_fails_halfway_changes_nothing(server, database, demo):
    copy_to_postgres(server, {name: frame.head(1) for name, frame in tables_of(demo).items()})
    database.execute("ALTER TABLE resurs.sources ADD CONSTRAINT never CHECK (false) NOT VALID")
    with pytest.raises(PostgresError, match="never"):
        copy_to_postgres(server, tables_of(demo))
    assert database.execute("SELECT count(*) FROM resurs.lifetimes").fetchone() == (1,)


@pytest.mark.parametrize("fault", ["down", "wrong password", "mistyped"])
def test_a_fault_is_told_without_the_password(server, plant, monkeypatch, no_audit, fault):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = {
            "down": f"postgresql://plant:{PASSWORD}@127.0.0.1:{closed.getsockname()[1]}/postgres",
            "wrong password": server.replace(PASSWORD, f"{PASSWORD}2"),
            "mistyped": server.replace(PASSWORD, f"{PASSWORD}%zz"),
        }[fault]
        monkeypatch.setenv("RESURS_POSTGRES_URL", url)
        run = resurs("run", plant.drop("lives/a.csv", lives()).root)
    told = [
        run.stderr,
        resurs("status", plant.root).stdout,
        resurs("sql", plant.root, "SELECT note FROM runs").stdout,
    ]
    assert run.exit_code == 0
    assert all("was not updated" in text and PASSWORD not in text for text in told)
    for path in plant.root.rglob("*"):
        assert path.is_dir() or PASSWORD.encode() not in path.read_bytes()
