from datetime import date, datetime

import pytest

from tests.tables import column, proposed, read, refusal


def ages(*cells, separator=";"):
    return f"unit{separator}age_h\n" + "".join(f"U{separator}{cell}\n" for cell in cells)


def log(*cells, header="at"):
    return f"asset;{header}\n" + "".join(f"P;{cell}\n" for cell in cells)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.250", "980,5", "12.400,25"], [1250, 980.5, 12400.25]),
        (["1,250", "980.5", "12,400.25"], [1250, 980.5, 12400.25]),
        (["1.250", "0.125"], [1.25, 0.125]),
        (["1.250", "1.000.000"], [1250, 1e6]),
        (["1 450", "2\u00a0100,5", "3'000"], [1450, 2100.5, 3000]),
        (["0.5", "0,35", "1.2E+3", "+4", "１２"], [0.5, 0.35, 1200, 4, 12]),
        (["1.125", *["0.5"] * 30, "0,35"], [1.125, *[0.5] * 30, 0.35]),
        (["1200 h", "900ч.", "1:30"], [1200, 900, 1.5]),
    ],
)
def test_numbers_as_people_write_them(cells, expected):
    assert column(ages(*cells), "age") == expected


@pytest.mark.parametrize("cells", [["1.250", "900"], ["1,250"], ["1.250", "0.5", "0,5"]])
def test_a_number_with_two_readings_is_refused_until_the_mark_is_named(cells):
    lines = proposed(refusal(ages(*cells)))
    assert column(ages(*cells), "age", toml=lines)[0] == 1250


def test_other_columns_or_commas_between_cells_decide_the_mark():
    assert column("age_h;entry_age_h\n1.250;0,5\n", "age") == [1250]
    assert column(ages("1.250", '"2,400"', separator=","), "age") == [1.25, 2400]


@pytest.mark.parametrize(
    "cell",
    ["n/a", "", "-40", "40-", "(40)", "inf", "1e999", "12 34", "1.2.3", ">900", "9 kg", "0x10"],
)
def test_a_bad_age_costs_only_its_row(cell):
    reading = read(ages("5", cell))
    assert reading.records["age"].to_list() == [5]
    assert reading.rejected.row(0)[:3] == (3, "age_h", cell or None)


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-01-31", "2024/1/31", "20240131", "31.01.2024", "31.1.24", "1/31/2024", "31-01-24"),
        *("31 Jan 2024", "31-JAN-24", "January 31st, 2024", "Wed, 31 Jan 2024", "31JAN2024"),
        *("31. Januar 2024", "31 января 2024 г.", "45322", "2024-01-30 24:00:00"),
    ],
)
def test_dates_as_people_write_them(cell):
    assert column(log(cell), "at", "events") == [datetime(2024, 1, 31)]


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-01-31T18:30", "2024-01-31 18:30:00.000", "1/31/24 6:30 PM", "31.01.2024, 18:30"),
        *("20240131T183000", "20240131183000", "45322.770833333", "2024-01-31T13:30:00Z"),
        *("2024-01-31 16:30+03:00", "2024-01-31 08:30:00 -0500", "31.01.2024 18.30"),
    ],
)
def test_times_end_up_in_plant_time(cell):
    moments = column(log(cell), "at", "events", timezone="Asia/Yekaterinburg")
    assert moments == [datetime(2024, 1, 31, 18, 30)]


def test_a_header_may_state_utc_or_the_order():
    text = log("2024-07-01 10:00", header="Date (UTC)")
    assert column(text, "at", "events", timezone="Europe/Berlin") == [datetime(2024, 7, 1, 12)]
    assert column(log("03/04/2024", header="Date (mm/dd/yyyy)"), "at", "events")[0].month == 3


@pytest.mark.parametrize("time", ["08:30:00", "8:30 AM", "083000", "8.30", "0,354166667"])
def test_a_time_column_joins_its_date(time):
    text = f"asset;Start date;Start time\nP;15.01.2024;{time}\nP;16.01.2024;\n"
    assert column(text, "at", "events") == [datetime(2024, 1, 15, 8, 30), datetime(2024, 1, 16)]


def test_one_late_row_decides_the_order_for_all():
    assert column(log(*["03/04/2024"] * 5000, "12/25/2024"), "at", "events")[0].month == 3


def test_mid_month_dates_with_short_years_are_not_taken_for_year_first():
    assert column(log("15/01/23", "15/06/24"), "at", "events")[1] == datetime(2024, 6, 15)


def test_another_date_column_decides_the_order():
    text = "installed_on,removed_on\n03/04/2024,25/12/2024\n"
    assert column(text, "installed_on") == [date(2024, 4, 3)]


@pytest.mark.parametrize(
    "cells",
    [
        ["03/04/24", "10/11/24"],
        ["10-11-12"],
        ["03/04/2024", "25/12/2024", "12/26/2024"],
        ["24/03/15", "24/04/02", "24/11/28"],
    ],
    ids=["day or month", "any order", "both orders", "perhaps year first"],
)
def test_dates_with_two_readings_are_refused_until_the_format_is_named(cells):
    lines = proposed(refusal(log(*cells), "events"))
    assert lines.startswith("date_format")
    assert read(log(*cells), "events", lines).rows_kept >= len(cells) - 1


def test_a_named_format_holds_for_cells_with_and_without_a_time():
    text = log("03/04/24", "03/04/2024 10:00", "2024-04-03")
    days = column(text, "at", "events", 'date_format = "%d/%m/%y"')
    assert {each.date() for each in days} == {date(2024, 4, 3)}
    assert column(log("2024|094"), "at", "events", 'date_format = "%Y|%j"')[0].day == 3


@pytest.mark.parametrize(
    "cell", ["31.02.2024", "2024-13-01", "2204-01-01", "01.02.2024 25:00", "soon", "12", ""]
)
def test_a_bad_date_costs_only_its_row(cell):
    reading = read(log("25.01.2024", cell), "events")
    assert (reading.rows_kept, reading.rejected["source_row"].to_list()) == (1, [3])


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        *[("AGE_KM", "km"), ("Age (days)", "d"), ("Life in years", "y"), ("Hours", "h")],
        *[("Наработка, час.", "h"), ("Betriebsstunden", "h"), ("Cycles to failure", "cycles")],
        *[("Стойкость, т", "t"), ("age", None), ("Age (months)", None), ("Пробег, тыс. км", None)],
    ],
)
def test_the_unit_comes_from_the_header_and_is_never_guessed(header, unit):
    assert read(f"unit;{header}\nA;12\n").records.select("age", "age_unit").rows() == [(12, unit)]


def test_the_unit_may_stand_in_a_column_in_the_cells_or_in_the_settings():
    assert column("age,Unit\n1,hours\n2,km\n", "age_unit") == ["h", "km"]
    assert column("age\n1 d\n2 days\n", "age_unit") == ["d", "d"]
    assert column("age\n1\n", "age_unit", toml='age_unit = "t"') == ["t"]
    assert column("SMU (h)\n1\n", "age_unit", toml='columns.age = "smu (h)"') == ["h"]


@pytest.mark.parametrize(
    ("text", "toml"),
    [
        ("age_h,entry_age_d\n100,1\n", ""),
        ("Age (months),age_from_d\n100,1\n", ""),
        ("age_h\n100\n", 'age_unit = "d"'),
        ("age_h,age_km\n100,1\n", ""),
        ("unit,age\nA,100 h\nB,5\n", ""),
    ],
)
def test_units_are_never_mixed(text, toml):
    assert "age" in refusal(text, toml=toml)


def test_a_cell_in_another_unit_than_its_header_is_rejected():
    assert read(ages("5 h", "2 d")).rejected["raw"].to_list() == ["2 d"]


@pytest.mark.parametrize("cell", ["-10", "−10", "10-", "(10)"])
def test_negative_numbers(cell):
    assert column(f"asset,at,cost\nP,2024-01-01,{cell}\n", "cost", "events") == [-10]


def test_a_value_and_its_limit_need_one_unit():
    text = "unit,age_h,Value (mm),Limit ({})\nA,1,2,3\n"
    assert column(text.format("mm"), "limit", "wear") == [3]
    assert "units differ" in refusal(text.format("µm"), "wear")


def test_downtime_is_in_hours_and_a_bad_cost_loses_no_failure():
    text = "asset,at,Downtime (min),Cost (EUR)\nP,2024-01-01,90,€ 12.5\nP,2024-01-02,,tbd\n"
    reading = read(text, "events")
    assert reading.records.select("downtime_h", "cost").rows() == [(1.5, 12.5), (None, None)]
    assert any("row 3" in each for each in reading.decisions)


def test_an_identifier_that_went_through_a_float_is_the_same():
    assert column("unit,age\n101.0,1\n101,2\nA.0,3\n007,4\n", "unit") == [
        "101",
        "101",
        "A.0",
        "007",
    ]
    assert column("unit,age\n1.0,1\n1.5,2\n", "unit") == ["1.0", "1.5"]


def test_an_exponent_has_no_thousands():
    assert column(ages("9.000E+02", "9,359E+02"), "age") == [900, 935.9]
