"""Servers that are not ours: other encodings, replication, other owners, old tables and stalls."""

import threading
from contextlib import contextmanager
from urllib.parse import urlsplit

import polars as pl
import psycopg
import pytest

from tests.postgres import PASSWORD, tables_of
from tests.promises.test_public_names import stored
from tests.relay import Relay
from warehouse.catalogue import TABLES
from warehouse.errors import PostgresError
from warehouse.outputs import postgres_session, postgres_tables
from warehouse.outputs.postgres import copy_to_postgres


@contextmanager
def new_database(server, database, options=""):
    database.execute(f"CREATE DATABASE other TEMPLATE template0 {options}")
    try:
        url = urlsplit(server)._replace(path="/other").geturl()
        with psycopg.connect(url, autocommit=True, client_encoding="utf8") as connection:
            yield url, connection
    finally:
        database.execute("DROP DATABASE other WITH (FORCE)")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("WIN1251", ["насос", r"\u6cf5", r"\u00f6l"]),
        ("WIN1252", [r"\u043d\u0430\u0441\u043e\u0441", r"\u6cf5", "öl"]),
    ],
)
def test_a_database_in_a_code_page_keeps_every_name_apart(server, database, demo, encoding, names):
    tables = tables_of(demo)
    with new_database(server, database, f"ENCODING '{encoding}' LOCALE 'C'") as (url, other):
        tables["life_fits"] = demo.life_fits.head(3).with_columns(
            cohort=pl.Series(["насос", "泵", "öl"])
        )
        (warning,) = copy_to_postgres(url, tables)
        assert encoding in warning
        assert [name for (name,) in other.execute("SELECT cohort FROM resurs.life_fits")] == names
        assert other.execute("SELECT count(*) FROM resurs.watchlist").fetchone()[0] > 100


def test_tables_that_are_replicated_can_be_renewed(server, database, demo):
    with new_database(server, database) as (url, other):
        other.execute("CREATE PUBLICATION everything FOR ALL TABLES")
        assert [copy_to_postgres(url, tables_of(demo)) for _ in range(3)] == [[]] * 3
        assert other.execute("SELECT count(*) FROM resurs.runs").fetchone() == (1,)


def test_an_account_that_owns_the_schema_but_not_its_tables_is_told_the_cure(
    server, database, demo
):
    database.execute(f"DROP ROLE IF EXISTS feeder; CREATE ROLE feeder LOGIN PASSWORD '{PASSWORD}'")
    with new_database(server, database) as (url, other):
        copy_to_postgres(url, tables_of(demo))
        other.execute("ALTER SCHEMA resurs OWNER TO feeder")
        as_feeder = url.replace("plant:", "feeder:")
        with pytest.raises(PostgresError, match="OWNER TO"):
            copy_to_postgres(as_feeder, tables_of(demo))
        other.execute("GRANT INSERT, DELETE ON ALL TABLES IN SCHEMA resurs TO feeder")
        assert copy_to_postgres(as_feeder, tables_of(demo)) == []
        for name in TABLES:
            other.execute(f"ALTER TABLE resurs.{name} OWNER TO feeder")
        other.execute("ALTER TABLE resurs.runs DROP note; DROP TABLE resurs.sources")
        assert copy_to_postgres(as_feeder, tables_of(demo)) == []


def test_a_column_of_another_type_is_migrated_unless_a_view_stands_on_it(server, database, demo):
    copy_to_postgres(server, tables_of(demo))
    database.execute(
        "ALTER TABLE resurs.life_fits ALTER shape TYPE bigint, ALTER n_units TYPE text USING 'x',"
        " ALTER scale TYPE text; CREATE VIEW resurs.mine AS SELECT scale FROM resurs.life_fits"
    )
    (warning,) = copy_to_postgres(server, tables_of(demo))
    assert "life_fits.scale" in warning
    assert "mine" in warning
    found = database.execute("SELECT shape, n_units FROM resurs.life_fits").fetchall()
    assert found == demo.life_fits.select("shape", "n_units").rows()


def test_an_upgrade_keeps_views_and_grants_and_no_reader_waits_2_s(
    server, database, demo, monkeypatch
):
    """The server itself enforces the 2 s, as the readers' lock_timeout."""
    database.execute("CREATE SCHEMA resurs")
    for name, columns in stored("tables").items():
        listed = ", ".join(f'"{column}" {kind}' for column, kind in columns.items())
        listed = listed.replace("VARCHAR", "text").replace("DOUBLE", "double precision")
        database.execute(f"CREATE TABLE resurs.{name} ({listed})")
    database.execute(
        "CREATE VIEW resurs.mine AS SELECT * FROM resurs.life_indicators;"
        "GRANT SELECT ON resurs.life_indicators TO pg_monitor; SET lock_timeout = '2s'"
    )
    monkeypatch.setattr(postgres_tables, "KEEP_TRYING_S", 3)
    warnings = []
    with psycopg.connect(server) as idle:
        idle.execute("SELECT * FROM resurs.mine")
        writer = threading.Thread(
            target=lambda: warnings.extend(copy_to_postgres(server, tables_of(demo)))
        )
        writer.start()
        while writer.is_alive():
            database.execute("SELECT count(*) FROM resurs.mine, pg_sleep(0.02)")
    (warning,) = warnings
    assert "transaction open on life_indicators" in warning
    assert database.execute("SELECT count(*) FROM resurs.mine").fetchone()[0] > 10

    assert copy_to_postgres(server, tables_of(demo)) == []
    granted = "has_table_privilege('pg_monitor', 'resurs.life_indicators', 'SELECT')"
    query = f"SELECT {granted}, count(law) > 10 FROM resurs.life_indicators"
    assert database.execute(query).fetchone() == (True, True)


def test_a_server_that_stalls_is_given_up(server, database, demo, monkeypatch):
    monkeypatch.setattr(postgres_session, "PATIENCE_S", 3)
    port = urlsplit(server).port
    with Relay(port, stall_at=b"COPY") as relay, pytest.raises(PostgresError, match="stopped answ"):
        copy_to_postgres(server.replace(f":{port}/", f":{relay.port}/"), tables_of(demo))
