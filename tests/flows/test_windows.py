"""What Windows does differently, forced on any system."""

import errno
import sys
from pathlib import Path

import duckdb
import pytest

from flows.cli import application
from tests.plants import resurs
from tests.samples import lives
from warehouse import file_locks

pytestmark = pytest.mark.usefixtures("no_audit")

IN_RUSSIAN = "IO Error: Cannot open file: Процесс не может получить доступ к файлу"


@pytest.fixture
def held(monkeypatch):
    """File names, each with the code that Windows gives to a program that wants it alone."""
    codes = {}
    monkeypatch.setattr(file_locks, "ON_WINDOWS", True)
    monkeypatch.setattr(file_locks, "windows_error", lambda path, *_: codes.get(path.name, 0))
    return codes


def deny(monkeypatch, name):
    """Python's `open` gives errno 13 and no winerror, whether a file is held or forbidden."""
    real = Path.open

    def refuse(path, *arguments, **options):
        if path.name == name:
            raise PermissionError(errno.EACCES, "Отказано в доступе", str(path))
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", refuse)


@pytest.mark.parametrize(
    ("code", "denied", "message"),
    [(32, True, "Another program has"), (5, True, "may not write"), (0, False, "no damage")],
)
def test_a_sound_warehouse_is_never_called_damaged(plant, monkeypatch, held, code, denied, message):
    plant.run()
    real = duckdb.connect

    def refuse(database, *arguments):
        if Path(database).parent == plant.root:
            raise duckdb.IOException(IN_RUSSIAN)
        return real(database, *arguments)

    monkeypatch.setattr(duckdb, "connect", refuse)
    held["warehouse.duckdb"] = code
    if denied:
        deny(monkeypatch, "warehouse.duckdb")
    result = resurs("run", plant.root)
    assert (result.exit_code, "move it away" in result.stderr) == (1, False)
    assert message in result.stderr


def test_a_held_or_half_written_file_waits_and_a_forbidden_one_is_refused(plant, monkeypatch, held):
    for name in ("held", "half", "forbidden"):
        plant.drop(f"lives/{name}.csv", lives())
    (plant.root / "inbox/lives/half.csv").touch()
    held.update({"held.csv": 32, "half.csv": 32, "forbidden.csv": 5})
    deny(monkeypatch, "held.csv")
    deny(monkeypatch, "forbidden.csv")
    assert plant.run(exit_code=3).sources.select("source", "status").rows() == [
        ("lives/forbidden.csv", "refused"),
        ("lives/half.csv", "waiting"),
        ("lives/held.csv", "waiting"),
    ]


@pytest.fixture
def command_line(monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr(application, "ON_WINDOWS", True)
        monkeypatch.setattr(sys, "argv", ["resurs", *map(str, arguments)])
        application.app(application._arguments(), windows_expand_args=False, standalone_mode=False)
        return capsys.readouterr().out

    return call


def test_a_query_arrives_as_it_was_typed_and_file_names_are_expanded(plant, command_line):
    plant.drop("lives/a[1].csv", lives()).run()
    query = "SELECT $$x$$ || '%PATH% $PATH' AS text"
    assert command_line("sql", plant.root, query, "--format", "csv") == "text\nx%PATH% $PATH\n"
    assert "a[1].csv" in command_line("check", plant.root / "inbox/lives/a[1].*")
