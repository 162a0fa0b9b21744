"""Small inputs that many tests share."""

from datetime import date, timedelta

from polars.testing import assert_frame_equal

from warehouse.catalogue import TABLES

AGES = (410, 620, 730, 850, 990, 1100, 1240, 1400, 1650, 2100)


def lives(ages=AGES, first_unit=1):
    rows = (f"U{first_unit + n},{age},failed\n" for n, age in enumerate(ages))
    return "unit,age_h,status\n" + "".join(rows)


def log(days, ids=False):
    """A failure of one position on each of those days of 2024."""
    rows = (
        f"P1,seal,{date(2024, 1, 1) + timedelta(day)},failed{f',N{day}' if ids else ''}\n"
        for day in days
    )
    return f"asset,position,at,event{',event_id' if ids else ''}\n" + "".join(rows)


def assert_same_tables(one, other):
    """All but what records the runs themselves."""
    for name in TABLES.keys() - {"runs", "indicator_history"}:
        frames = (getattr(each, name).drop("delivered_at", strict=False) for each in (one, other))
        assert_frame_equal(*frames, rel_tol=1e-9)
