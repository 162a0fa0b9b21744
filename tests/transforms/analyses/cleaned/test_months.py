"""The published records, and their sums by month."""

from datetime import date, timedelta

import polars as pl
from pytest import approx

from tests.transforms.lifetimes.nights import night_of, records
from transforms.analyses.cleaned import list_records
from transforms.lifetimes import build_lives
from warehouse.catalogue import TABLES


def published(settings="", **kinds):
    night = night_of(settings, **kinds)
    tables = list_records(night.with_tables(build_lives(night).tables)).tables
    return {name: TABLES[name].conform(frame) for name, frame in tables.items()}


def months(tables, *columns, asset="A"):
    rows = tables["monthly_kpis"].filter(asset=asset)
    return rows.select(pl.col("month").dt.month(), *columns).rows()


def test_months_worked_out_by_hand():
    tables = published(
        events="""asset,at,event,downtime_h,cost
        A,2024-01-21,installed,,
        A,2024-03-05,failed,6,
        A,2024-03-05 08:00,replaced,,100
        A,2024-03-20,repaired,2,50
        A,2024-04-02,replaced,9,900
        A,2024-04-11,ignore,,"""
    )
    columns = ("n_failures", "downtime_h", "cost", "observed_h", "mtbf_h", "mttr_h", "availability")
    assert months(tables, *columns) == [
        (1, 0, 0, 0, 11 * 24, None, None, 1),
        (2, 0, 0, 0, 29 * 24, None, None, 1),
        (3, 2, 8, 150, 744, 372, 4, approx(1 - 8 / 744)),
        (4, 0, 0, 0, 10 * 24, None, None, 1),
    ]
    assert tables["events"].select("event", "cost", "counted", "source_row").rows() == [
        ("installed", None, False, 2),
        ("failed", 100, True, 3),
        ("repaired", 50, True, 5),
        ("replaced", 900, False, 6),
    ]


def test_a_first_failure_counts_but_not_for_the_mtbf_and_an_unknown_is_no_zero():
    tables = published(events="asset,at\nA,2024-01-31\nA,2024-03-01")
    assert months(tables, "n_failures", "n_mtbf_failures", "downtime_h", "availability") == [
        (1, 1, 0, None, None),
        (2, 0, 0, None, None),
        (3, 1, 1, None, None),
    ]


def test_excluded_and_early_failures_are_listed_and_not_counted():
    log = "asset,at,event_id\nA,2023-11-05,1\nA,2024-01-10,2\nA,2024-02-10,3"
    events = records("events", log, log_starts=date(2024, 1, 1))
    tables = published('[defaults]\nexclude = { "2" = "dropped" }', events=events)
    assert tables["events"]["counted"].to_list() == [False, False, True]
    assert tables["events"]["note"].count() == 2
    assert months(tables, "n_failures") == [(1, 0), (2, 1)]


def test_no_row_before_the_failure_log_opens_nor_while_the_machine_is_retired():
    installed = records("events", "asset,at,event\nA,2020-01-01,installed", "events/list.csv")
    log = """asset,at,event
    A,2024-02-10,failed
    A,2024-03-03,retired
    A,2024-06-30,installed
    A,2024-07-02,failed"""
    tables = published(events=[installed, records("events", log)])
    assert months(tables, "observed_h") == [(2, 29 * 24), (3, 48), (6, 24), (7, 24)]


def test_a_later_log_covers_a_machine_only_if_it_is_of_the_same_fleet():
    def with_later_log(of):
        first = "asset,at,position\nA,2024-01-10,seal\nB,2024-02-20,seal"
        later = f"asset,at,position\n{of},2024-05-10,seal\n{of},2024-06-20,seal"
        logs = [records("events", first), records("events", later, "events/later.csv")]
        return months(published(events=logs), "n_failures")

    assert with_later_log("C") == [(1, 1), (2, 0)]
    assert with_later_log("B") == [(1, 1), (2, 0), (5, 0), (6, 0)]


def test_no_row_in_a_gap_of_the_log_unless_it_is_confirmed_as_quiet():
    days = [date(2024, 1, 1) + timedelta(n) for n in (*range(0, 90, 3), *range(220, 300, 3))]
    log = "asset,at\n" + "".join(f"A,{day}\n" for day in days)
    assert months(published(events=log)) == [(1,), (2,), (3,), (8,), (9,), (10,)]
    quiet = published('[sources."events/*"]\nquiet_on = [2024-06-01]', events=log)
    assert months(quiet, "n_failures")[3:7] == [(4, 0), (5, 0), (6, 0), (7, 0)]


def test_operating_hours_follow_the_meter_or_the_hours_a_day(monkeypatch):
    monkeypatch.setattr("transforms.analyses.cleaned.months.ROWS_AT_A_TIME", 2)
    log = "asset,at,event\n" + "".join(
        f"{name},2024-01-01,installed\n{name},2024-03-31,failed\n" for name in "AB"
    )
    readings = (
        "asset,at,reading\nA,2024-01-01,0\nA,2024-02-01,500\nA,2024-03-01,500\nA,2024-03-31,600"
    )
    meters = records("meters", readings, age_unit="h")
    tables = published(events=log, meters=meters, assets="asset,hours_per_day\nB,8")
    assert months(tables, "observed_h") == [(1, 500), (2, 0), (3, 100)]
    assert months(tables, "observed_h", asset="B") == [(1, 248), (2, 232), (3, 240)]


def test_a_long_standstill_leaves_its_months_without_an_availability():
    log = """asset,at,event,downtime_h
    A,2024-01-01,installed,
    A,2024-01-20,failed,1100
    A,2024-04-10 06:00,repaired,10
    A,2024-04-10 11:00,repaired,10
    A,2024-05-01,ignore,"""
    expected = [(1, 1100, None), (2, 0, None), (3, 0, None), (4, 20, approx(1 - 15 / 720))]
    assert months(published(events=log), "downtime_h", "availability") == expected


def test_events_by_age_are_listed_and_have_no_month():
    tables = published(events=records("events", "asset,age,cost\nA,120,5", age_unit="h"))
    assert tables["events"].select("at", "age", "cost", "counted").rows() == [(None, 120, 5, False)]
    assert "monthly_kpis" not in tables


def test_a_machine_of_the_register_has_months_and_no_invented_event():
    tables = published(
        '[sources."events/*"]\ncovers = "register"',
        events="asset,at\nA,2024-01-01\nA,2024-02-10",
        assets="asset\nA\nB",
    )
    assert tables["events"]["asset"].to_list() == ["A", "A"]
    assert months(tables, "n_failures", asset="B") == [(1, 0), (2, 0)]


def test_a_rejected_reading_is_not_published():
    rows = "".join(f"A,2024-01-0{n},{value}\n" for n, value in enumerate((10, 20, 3, 40, 50), 1))
    meters = records("meters", f"asset,at,reading\n{rows}", age_unit="h")
    assert published(meters=meters)["meter_readings"]["reading"].to_list() == [10, 20, 40, 50]


def test_the_demos_months_add_up_to_its_events_and_agree_with_its_trends(demo):
    sums = "sum(downtime_h), sum(cost) FROM {} GROUP BY ALL HAVING n > 0 ORDER BY ALL"
    monthly = demo.sql("SELECT asset, month, sum(n_failures) n, " + sums.format("monthly_kpis"))
    listed = demo.sql(
        "SELECT asset, date_trunc('month', e.at)::DATE, count(*) n, "
        + sums.format("events e WHERE event IN ('failed', 'repaired')")
    )
    assert len(monthly) > 100
    assert monthly == [(*row[:3], *map(approx, row[3:])) for row in listed]
    totals = demo.sql(
        "SELECT asset, sum(n_failures), sum(observed_h),"
        " sum(downtime_h) / nullif(sum(n_failures), 0),"
        " sum(availability * observed_h) / sum(observed_h) FROM monthly_kpis GROUP BY 1 ORDER BY 1"
    )
    trends = demo.asset_trends.select("asset", "n_failures", "observed_h", "mttr_h", "availability")
    assert totals == [(asset, *map(approx, figures)) for asset, *figures in trends.rows()]
