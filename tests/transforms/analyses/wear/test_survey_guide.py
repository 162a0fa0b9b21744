"""The sheets in docs/guides/thickness-survey.md give what that page says."""

import re
from pathlib import Path

PAGE = (Path(__file__).parents[4] / "docs/guides/thickness-survey.md").read_text(encoding="utf-8")


def test_the_pages_sheets_give_the_pages_tables(plant):
    sheets = re.findall(r"```csv\n(.*?)```", PAGE, re.DOTALL)
    queries = re.findall(r'resurs sql pipes "(.*)"', PAGE)
    tables = re.findall(r"\|---.*\n((?:\|.*\n)+)", PAGE)
    assert len(tables) == 2
    for sheet, query, table in zip(sheets, queries, tables, strict=True):
        rows = plant.drop("wear/survey.csv", sheet).run(as_of="2026-12-21").sql(query)
        assert [f"| {' | '.join(map(str, row))} |" for row in rows] == table.splitlines()
