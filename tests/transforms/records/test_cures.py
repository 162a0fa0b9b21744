"""Each line for resurs.toml that the reader offers works when it is pasted in."""

from datetime import date

import pytest

from tests.plants import resurs
from tests.tables import as_xlsx, cured, doubts, proposed, read, refusal

LOG = "asset,at,{}\nP,2024-01-01,{}\nP,2024-02-01,{}\n"

# The file, its kind, its settings, the answers for each "?", and a column as it must then be.
REFUSALS = {
    "decimal": ("age_h;unit\n1.250;A\n", "lives", "", (), "age", [1250]),
    "date order": ("asset,at\nP,03/04/24\n", "events", "", (), "asset", ["P"]),
    "encoding": ("age_h;mode\n5;Б-12\n".encode("cp1251"), "lives", "", (), "mode", ["Б-12"]),
    "two sheets": (as_xlsx([["age_h"], [5]], Old=[["age_h"], [5]]), "lives", "", (), "age", [5]),
    "no such sheet": (as_xlsx([["age_h"], [5]]), "lives", 'sheet = "X"', (), "age", [5]),
    "meanings": (
        "age_h,status\n5,1\n6,0\n",
        "lives",
        "",
        ("running", "failed"),
        "status",
        ["failed", "running"],
    ),
    "maybe a status": (
        "age_h,flag\n5,a\n6,b\n",
        "lives",
        "",
        ("failed", "running"),
        "status",
        ["failed", "running"],
    ),
    "values without a column": (
        "age_h,x\n5,a\n6,b\n",
        "lives",
        'values.status = { a = "failed", b = "running", c = "failed" }\ncolumns.mode = "x"',
        ("x",),
        "status",
        ["failed", "running"],
    ),
    "maybe a part": (
        LOG.format("failure", "belt", "pump"),
        "events",
        "",
        (),
        "position",
        ["belt", "pump"],
    ),
    "no column": ("x,y\n5,6\n", "lives", "", ("y",), "age", [6]),
    "no limit": ("unit,age,value\nA,1,2\n", "wear", "", (9,), "limit", [9]),
    "two columns": ("age_h,age_km\n5,6\n", "lives", "", (), "age", [5]),
    "unreadable, needed": ("age,x\na,1\nb,2\nc,3\n", "lives", "", ("x",), "age", [1, 2, 3]),
    "unreadable, optional": ("age,count\n1,a\n2,b\n3,c\n", "lives", "", (), "count", [1, 1, 1]),
    "some units": ("age\n5 d\n6\n", "lives", "", (), "age_unit", ["d", "d"]),
    "another unit": (
        LOG.format("Downtime (shifts)", 1, 2),
        "events",
        "",
        (),
        "downtime_h",
        [None, None],
    ),
    "two sites": (
        "SITEID,ASSETNUM,at\nA,1,2024-01-01\nB,1,2024-01-01\n",
        "events",
        "",
        (),
        "asset",
        ["A/1", "B/1"],
    ),
    "start and stop": ("start,stop\n1,50\n2,60\n", "lives", "", (), "age_from", [1, 2]),
}

WARNINGS = {
    "a status": (
        "age_h;Estado\n5;Kaputo\n6;Vivo\n",
        "lives",
        "",
        ("failed", "running"),
        "status",
        ["failed", "running"],
    ),
    "a foreign status": (
        "Uren;Hoe\n5;Stuk\n6;Draait\n7;Stuk\n",
        "lives",
        'columns.age = "Uren"',
        ("running", "failed"),
        "status",
        ["failed", "running", "failed"],
    ),
    "a result": (
        LOG.format("Result", "bad", "good"),
        "events",
        "",
        ("failed", "ignore"),
        "event",
        ["failed", "ignore"],
    ),
    "tied": ("Hours\n1\n9.5\n9.5\n9.5\n", "lives", "", (), "status", ["failed", *["running"] * 3]),
    "minus": ("Hours\n5\n-9\n", "lives", "", (), "status", ["failed", "running"]),
    "no unit": (
        LOG.format("Stood", 30, 90),
        "events",
        'columns.downtime_h = "Stood"',
        (),
        "downtime_h",
        [0.5, 1.5],
    ),
    "unknown unit": (
        LOG.format("Stood (x)", 1, 2),
        "events",
        'columns.downtime_h = "Stood (x)"',
        ("d",),
        "downtime_h",
        [24, 48],
    ),
    "whole days": (
        LOG.format("End date", "2024-01-02", "2024-02-03"),
        "events",
        "",
        (),
        "downtime_h",
        [None, None],
    ),
    "unclear end": (
        LOG.format("End", "01/02/24 08:00", "02/03/24 08:00"),
        "events",
        "",
        (),
        "downtime_h",
        [752, 728],
    ),
    "unclear date in a further language": (
        "age_h;Fecha de montaje\n5;03/04/2024\n",
        "lives",
        "",
        (),
        "installed_on",
        [date(2024, 4, 3)],
    ),
    "points": (
        "unit,age,value,limit,Where\nA,1,9,5,x\nA,1,8,5,y\nA,2,8,5,x\nA,2,7,5,y\n",
        "wear",
        "",
        (),
        "point",
        [*"xyxy"],
    ),
    "idle set": (
        LOG.format("Order type", "C", "P"),
        "events",
        'values.event = { C = "failed", P = "ignore" }\nset.event = "repaired"',
        (),
        "event",
        ["repaired", "ignore"],
    ),
    "idle values": (
        "age_h,Why\n5,w\n",
        "lives",
        'values.mode.w = "wear"',
        ("Why",),
        "mode",
        ["wear"],
    ),
    "idle unit": (
        LOG.format("Stood", 30, 90),
        "events",
        'downtime_unit = "min"',
        ("Stood",),
        "downtime_h",
        [0.5, 1.5],
    ),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_the_cure_of_a_refusal(name):
    content, kind, toml, answers, field, expected = REFUSALS[name]
    reading = read(content, kind, cured(toml, proposed(refusal(content, kind, toml)), *answers))
    assert reading.records[field].to_list() == expected
    assert not doubts(reading)


@pytest.mark.parametrize("name", WARNINGS)
def test_the_cure_and_the_confirmation_of_a_warning(name):
    content, kind, toml, answers, field, expected = WARNINGS[name]
    before = read(content, kind, toml)
    (doubt,) = doubts(before)
    assert all(line in doubt.message("a.csv") for line in (*doubt.cure, *doubt.confirm))
    after = read(content, kind, cured(toml, doubt.cure, *answers))
    assert after.records[field].to_list() == expected
    assert not doubts(after)
    if doubt.confirm:
        confirmed = read(content, kind, cured(toml, doubt.confirm))
        assert confirmed.records[field].equals(before.records[field])
        assert not doubts(confirmed)


def test_the_cures_within_the_sentences():
    text = "age_h,flag\n5,a\n"
    assert 'set = { status = "failed" }' in refusal(text)
    assert read(text, toml='set = { status = "failed" }').rows_kept == 1
    text, line = (
        "start,stop,event\n1,50,1\n2,60,0\n",
        'columns = { entry_age = "start", age = "stop" }',
    )
    assert line in refusal(text)
    assert read(text, toml=line).records["entry_age"].to_list() == [1, 2]
    text = "Old,New\n5,7\n"
    assert '"columns"' in refusal(text)
    assert read(text, toml='layout = "columns"').records["cohort"].to_list() == ["Old", "New"]
    text = LOG.format("Downtime", 30, 90)
    toml = cured("", read(text, "events").assumptions[0].cure, "min")
    assert read(text, "events", toml).records["downtime_h"].to_list() == [0.5, 1.5]


def test_a_warning_stands_in_every_run_until_a_setting_decides(plant):
    plant.drop("events/maintenance.csv", "asset,at\nP,2024-01-01\nP,2024-02-01\n")
    for _ in range(2):
        assert "Every row is taken as a failure, though" in resurs("run", plant.root).output
    plant.configure('[sources."events/maintenance.csv"]\nset = { event = "failed" }')
    assert "Every row is taken as a failure" not in resurs("run", plant.root).output


@pytest.mark.parametrize(
    ("toml", "said"),
    [('layout = "wide"', '"rows", "shipments"'), ('layout = "life_table"', "which needs an age")],
)
def test_a_layout_that_does_not_fit_is_refused(toml, said):
    assert said in refusal("age_h\n5\n", toml=toml)
