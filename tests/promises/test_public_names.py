"""A program that was written against the first release keeps working.

The files in stored/ describe that release, and are never made again. In models.json, a name has
its parameters, or null if it is a field or a property.
"""

import json
from pathlib import Path

import pytest

from tests.promises.signatures import breaks, parameters, resolve
from warehouse.catalogue import TABLES


def stored(name):
    return json.loads((Path(__file__).parent / "stored" / f"{name}.json").read_text("utf-8"))


def test_every_function_and_class_of_models_imports_and_takes_the_same_arguments():
    broken = {}
    for name, old in stored("models").items():
        found = resolve(name)
        if old is not None and (faults := breaks(old, parameters(found))):
            broken[name] = faults
    assert broken == {}


@pytest.mark.parametrize(
    ("changed", "faults"),
    [
        (lambda age, level=0.9, law=None, *, fast=True: 0, []),
        (lambda age, law=None, level=0.9: 0, ["level is passed in another way"]),
        (lambda age, *, level=0.9: 0, ["level is passed in another way"]),
        (lambda age, level=0.95: 0, ["level has another default"]),
        (lambda ages, level=0.9: 0, ["age is gone", "ages is new and required"]),
    ],
)
def test_only_added_optional_arguments_pass_for_the_same(changed, faults):
    assert breaks(parameters(lambda age, level=0.9: 0), parameters(changed)) == faults


def test_every_table_keeps_its_columns_in_their_order_and_with_their_types():
    for name, old in stored("tables").items():
        columns = [(column.name, column.type) for column in TABLES[name].columns]
        assert columns[: len(old)] == list(old.items()), name
