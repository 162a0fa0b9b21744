"""The Grafana dashboard's queries, against a real PostgreSQL."""

import json
from pathlib import Path

import polars as pl
from pytest import approx

from tests.postgres import tables_of
from warehouse.outputs.postgres import copy_to_postgres

DASHBOARD = json.loads((Path(__file__).parents[3] / "dashboards/grafana.json").read_text())
VARIABLES = {each["name"]: each["query"] for each in DASHBOARD["templating"]["list"]}
QUERIES = {panel["title"]: panel["targets"][0]["rawSql"] for panel in DASHBOARD["panels"]}


def test_every_panel_has_rows_and_the_losses_add_up_to_the_events(server, database, demo):
    copy_to_postgres(server, tables_of(demo))
    (cohort,) = database.execute(VARIABLES["cohort"]).fetchone()

    def rows(title, measure="failures"):
        query = QUERIES[title].replace("$__timeFilter", "'2000-01-01' < ")
        for name, value in {"cohort": cohort, "measure": measure}.items():
            query = query.replace(f"${{{name}:sqlstring}}", f"'{value}'")
        return database.execute(query).fetchall()

    assert [title for title in QUERIES if not rows(title)] == []

    failures = demo.events.filter("counted")
    sums = {"failures": pl.len(), "downtime": pl.sum("downtime_h"), "cost": pl.sum("cost")}
    assert VARIABLES["measure"].split(",") == list(sums)
    for measure, total in sums.items():
        months = failures.group_by(pl.col("at").dt.truncate("1mo")).agg(total)
        drawn = {
            month: float(value) for month, value in rows(f"{measure.title()} by month") if value
        }
        assert drawn == approx(dict(months.rows()))
        for what, column in {"part": "position", "machine": "asset"}.items():
            named = failures.drop_nulls(column).group_by(column).agg(total=total)
            worst = named["total"].sort(descending=True)
            _, totals, shares = zip(
                *rows(f"Pareto chart of $measure by {what}", measure), strict=True
            )
            assert totals == approx(worst.head(15).to_list())
            assert shares == approx((worst.cum_sum() / worst.sum()).head(15).to_list())
