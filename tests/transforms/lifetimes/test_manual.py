"""The export in docs/guides/work-orders.md gives what that page says."""

import re
from pathlib import Path

from tests.plants import resurs

PAGE = (Path(__file__).parents[3] / "docs/guides/work-orders.md").read_text(encoding="utf-8")


def block(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


def test_the_pages_export_gives_the_pages_lives(plant):
    export, parts = re.findall(r"```csv\n(.*?)```", PAGE, re.DOTALL)[:2]
    plant.drop("events/notifications.csv", export).configure(block("toml"))
    drafted = resurs("parts", plant.root / "inbox/events/notifications.csv", "--format", "csv")
    assert drafted.stdout.splitlines()[1].startswith(parts.splitlines()[1])
    plant.drop("parts/parts.csv", parts).run()
    query = re.search(r'resurs sql pumps "(.*lifetimes.*)"', PAGE)[1]
    printed = resurs("sql", plant.root, query, "--format", "csv").stdout.lower().splitlines()
    table = re.search(r"\| installed_on .*?\n\n", PAGE, re.DOTALL)[0].strip().splitlines()
    shown = [
        ",".join(cell.strip() for cell in row.split("|")[1:-1]) for row in table if "---" not in row
    ]
    assert [line.replace(".0,", ",") for line in printed] == shown
