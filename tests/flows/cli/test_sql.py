import csv
import io
import json
import subprocess
import sys

import pytest

from tests.plants import Plant, resurs

NAMES = ["=1+1", "[red]x[/red]", "a\x1b[2Jb", "O'Brien; DROP TABLE runs", "Клеть 5"]


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("plant"))
    plant.drop("lives/a.csv", "cohort,age_h\n" + "".join(f'"{name}",5\n' for name in NAMES)).run()
    return plant.root


def cohorts(root, *options):
    return resurs("sql", root, "SELECT cohort FROM life_fits ORDER BY 1", *options).stdout


def test_json_gives_users_text_exactly(root):
    assert [row["cohort"] for row in json.loads(cohorts(root, "--format", "json"))] == sorted(NAMES)


def test_the_table_shows_markup_and_escapes_as_text(root):
    shown = cohorts(root)
    assert "[red]x[/red]" in shown
    assert "a\\x1b[2Jb" in shown
    assert "\x1b" not in shown


def test_csv_keeps_a_spreadsheet_from_running_a_name(root):
    rows = list(csv.reader(io.StringIO(cohorts(root, "--format", "csv"))))
    assert rows[1:3] == [["'=1+1"], ["O'Brien; DROP TABLE runs"]]
    assert resurs("sql", root, "SELECT -1 a, '-40' b", "--format", "csv").stdout == "a,b\n-1,-40\n"


def test_json_has_no_nan_and_loses_no_column(root):
    answer = resurs("sql", root, "SELECT 'nan'::DOUBLE a, 1.5 a", "--format", "json")
    assert json.loads(answer.stdout) == [{"a": None, "a_": 1.5}]


def test_the_plant_is_the_current_folder_by_default(root, monkeypatch):
    monkeypatch.chdir(root)
    assert resurs("sql", "SELECT count(*) n FROM lifetimes", "--format", "csv").stdout == "n\n5\n"


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM lifetimes",
        "DROP TABLE runs",
        "SELECT 1; DELETE FROM lifetimes",
        "EXPLAIN ANALYZE DELETE FROM lifetimes",
        "COPY runs TO '{root}/warehouse.duckdb'",
        "EXPLAIN ANALYZE COPY runs TO '{root}/published/current/parquet/runs.parquet'",
        "EXPLAIN ANALYZE COPY runs TO '{root}/published/current/resurs.duckdb' (USE_TMP_FILE 0)",
        "EXPLAIN ANALYZE COPY runs TO '{root}/published/current/resurs.duckdb.wal'",
        "ATTACH '{root}/warehouse.duckdb' AS w",
        "SELECT * FROM read_text('{root}/inbox/lives/a.csv')",
        "SET enable_external_access = true",
        "PRAGMA profiling_output = '{root}/warehouse.duckdb'",
        "",
    ],
)
def test_a_query_can_change_nothing(root, query):
    def contents():
        return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}

    before = contents()
    result = resurs("sql", root, query.format(root=root))
    assert result.exit_code == 2, result.stdout
    assert contents() == before


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("SELECT * FROM life_fit", 'Did you mean "life_fits"'),
        ("SELECT shap FROM life_fits", 'Did you mean "shape"'),
        ("SELECT f.shap FROM life_fits f", 'Did you mean "shape"'),
        ("SELECT b10 FROM life_fits", "life_indicators"),
    ],
)
def test_a_wrong_name_gets_a_suggestion(root, query, said):
    assert said in resurs("sql", root, query).stderr


def test_without_a_release_it_says_what_to_run(plant):
    result = resurs("sql", plant.root, "SELECT 1")
    assert (result.exit_code, "resurs run" in result.stderr) == (1, True)


@pytest.mark.parametrize("arguments", [["--help"], ["sql", "SELECT 1"]])
def test_quick_commands_load_no_heavy_library(root, arguments):
    script = (
        "import atexit, sys; from flows.cli import main;"
        "heavy = {'prefect', 'polars', 'scipy', 'pandas', 'lifelines'};"
        "atexit.register(lambda: print('loaded:', sorted(heavy & set(sys.modules)))); main()"
    )
    done = subprocess.run([sys.executable, "-c", script, *arguments], cwd=root, capture_output=True)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, b"loaded: []")
