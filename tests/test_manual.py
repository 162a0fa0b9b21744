"""The README and the manual say what the product does."""

import doctest
import importlib
import pkgutil
import re
import shlex
from pathlib import Path

import pytest

import models
from flows.plant.settings_file import Settings
from tests.plants import resurs
from transforms.records.source_settings import SourceSettings
from transforms.settings import CohortSettings, LineSettings
from warehouse.catalogue.__main__ import manual

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]}


def test_the_readme_takes_a_new_user_to_a_fit(tmp_path, monkeypatch):
    readme = PAGES[ROOT / "README.md"]
    monkeypatch.chdir(tmp_path)
    Path("seals.csv").write_text(re.search(r"```csv\n(.*?)```", readme, re.DOTALL)[1])
    results = [resurs(*shlex.split(line)) for line in re.findall(r"^resurs (.*)", readme, re.M)]
    assert [result.exit_code for result in results] == [0, 0, 0, 0]
    assert re.search(r"seals +\d+\.\d+ +\d+\.\d+ +d +thin", results[2].stdout)


def test_the_page_of_tables_is_the_catalogue():
    assert PAGES[ROOT / "docs/reference/tables.md"] == manual() + "\n", "run `make docs`"


def test_every_setting_is_explained():
    text = "".join(PAGES.values())
    sections = (Settings, CohortSettings, SourceSettings, LineSettings)
    names = {name for section in sections for name in section.model_fields}
    assert [name for name in names if not re.search(rf"`\[?{name}\b", text)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / name).resolve() if name else page
        assert target.exists(), name
        headings = re.findall(r"^#+ (.*)", PAGES[target.resolve()], re.M) if anchor else [""]
        assert anchor in [
            re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
        ]


def test_the_examples_for_notebooks_run():
    results = [doctest.testfile(str(ROOT / "docs/reference/notebook.md"), module_relative=False)]
    for module in pkgutil.iter_modules(models.__path__, "models."):
        results.append(doctest.testmod(importlib.import_module(module.name)))
    assert results[0].attempted > 0
    assert sum(result.failed for result in results) == 0
