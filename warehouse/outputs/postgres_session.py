"""A connection to PostgreSQL that never waits without end, and takes any text."""

import json
import socket
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from psycopg import pq

from warehouse.errors import PostgresError

PATIENCE_S = 45.0
_ROWS_PER_SECOND = 20_000  # Even a slow server deletes so many.

# Plain forms of the signs in our own notes and comments, for a database that lacks them.
_PLAIN = {
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "·": "*",
    "²": "^2",
    "³": "^3",
    "…": "...",
    "≤": "<=",
    "≥": ">=",
    "√": "sqrt",
    "χ": "chi",
    "σ": "sigma",
    "κ": "kappa",
    "µ": "u",
    "λ": "lambda",
    "γ": "gamma",
    "η": "eta",
    "τ": "tau",
    "₀": "0",
    "°": "deg",
    "\ufffd": "?",
}


def connect_postgres(url: str) -> psycopg.Connection[Any]:
    """No message of libpq is shown: a mistyped address can put the password in any of them."""
    try:
        return psycopg.connect(url, autocommit=True, connect_timeout=10, client_encoding="utf8")
    except psycopg.errors.ConnectionTimeout:
        raise PostgresError("it does not answer") from None
    except psycopg.OperationalError:
        address = psycopg.conninfo.make_conninfo(url, connect_timeout=10)
        if pq.PGconn.ping(address.encode()) == pq.Ping.OK:
            raise PostgresError(
                "it refused the login. Check the user, the password, the database's name, and"
                " that its pg_hba.conf lets this machine in"
            ) from None
        raise PostgresError("it is down, or the host or the port is wrong") from None
    except (psycopg.Error, ValueError):
        raise PostgresError("the address is not like postgresql://user:secret@host/db") from None


class Session:
    def __init__(self, connection: psycopg.Connection[Any], patience_s: float) -> None:
        self.connection, self.stalled = connection, False
        self.encoding = connection.info.parameter_status("server_encoding") or "UTF8"
        self._codec, self._patience_s, self._last = "utf-8", patience_s, time.monotonic()

    def execute(self, statement: str, values: Sequence[Any] | None = None) -> list[tuple[Any, ...]]:
        self.progress()
        cursor = self.connection.execute(self.storable(statement)[0], values)
        return cursor.fetchall() if cursor.description else []

    def storable(self, text: str) -> tuple[str, bool]:
        """The text as the database can hold it, and whether some letters became codes.

        Codes keep two names apart, where question marks would make them one.
        """
        text = text.replace("\0", "\ufffd")
        if self._codec == "utf-8" or text.isascii():
            return text, False
        lacking = [letter for letter in set(text) if not letter.encode(self._codec, "ignore")]
        written = {ord(each): _PLAIN.get(each) or json.dumps(each)[1:-1] for each in lacking}
        return text.translate(written), any(each not in _PLAIN for each in lacking)

    def progress(self) -> None:
        self._last = time.monotonic()

    def watch(self, done: threading.Event) -> None:
        """A server's own time limits are of no use when the server itself has stalled."""
        while not done.wait(0.25):
            if time.monotonic() - self._last > self._patience_s:
                self.stalled = True
                with suppress(OSError, psycopg.Error):
                    link = socket.socket(fileno=self.connection.fileno())
                    try:
                        link.shutdown(socket.SHUT_RDWR)
                    finally:
                        link.detach()
                return

    def prepare(self) -> None:
        self.execute(
            "SET lock_timeout = '30s'; SET standard_conforming_strings = on;"
            "SET idle_in_transaction_session_timeout = '10min'"
        )
        if self.encoding not in ("UTF8", "SQL_ASCII"):
            self.execute("SELECT set_config('client_encoding', %s, false)", [self.encoding])
            self._codec = self.connection.info.encoding


@contextmanager
def open_session(url: str, most_rows: int) -> Iterator[Session]:
    connection, done = connect_postgres(url), threading.Event()
    session = Session(connection, PATIENCE_S + most_rows / _ROWS_PER_SECOND)
    watchdog = threading.Thread(target=session.watch, args=[done], daemon=True)
    watchdog.start()
    try:
        yield session
    finally:
        done.set()
        watchdog.join()
        connection.close()
