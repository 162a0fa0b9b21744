"""Which of a file's other columns are published."""

import json

import polars as pl

from transforms.records.attributes import with_attributes

ODD = "{\"a\": 'b'} \\ <i> =1+1\n}"
RECORDS = {
    "events": pl.DataFrame(
        {
            "source": ["events/a.csv", "events/a.csv", "events/b.csv", "events/c.csv"],
            "extra:Supplier": [ODD, None, "B", "C"],
            'extra:Done "by"': ["Ann", "Ann", "Bob", "Cy"],
        }
    ),
    "oils": pl.DataFrame({"source": ["oils/a.csv"]}),
}


def test_each_source_publishes_only_what_it_keeps():
    keeps = {"events/a.csv": ["supplier"], "events/b.csv": "all", "events/c.csv": []}
    records, warnings = with_attributes(RECORDS, keeps)
    assert [each and json.loads(each) for each in records["events"]["attributes"]] == [
        {"Supplier": ODD},
        None,
        {"Supplier": "B", 'Done "by"': "Bob"},
        None,
    ]
    assert warnings == []


def test_a_keep_without_effect_gets_a_warning():
    _, (misspelt, idle) = with_attributes(RECORDS, {"events/a.csv": "Suplier", "oils/a.csv": "x"})
    assert 'names "Suplier"' in misspelt
    assert 'are "Supplier"' in misspelt
    assert idle.startswith("oils/a.csv: `keep` has no effect")
