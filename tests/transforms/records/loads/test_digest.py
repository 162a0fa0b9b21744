import io
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import polars as pl
import pytest
import rainflow
from pytest import approx

from transforms.records.kinds import KINDS
from transforms.records.loads import blocks, digest
from transforms.records.result import Refusal
from transforms.records.source_settings import SourceSettings

LOADS = np.round(np.random.default_rng(5).normal(0, 40, 300), 2).tolist()
ROWS = [(index / 4, load) for index, load in enumerate(LOADS)]


@pytest.fixture(params=[1 << 22, 1001], ids=["whole", "in blocks"])
def read(request, tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", request.param)
    monkeypatch.setattr(blocks, "_BLOCK_CELLS", request.param // 10)

    def read(content, **settings):
        path = tmp_path / "a [1].dat"
        if isinstance(content, pl.DataFrame):
            content.write_parquet(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return digest.digest_record(path, "loads/a.dat", KINDS["loads"], SourceSettings(**settings))

    return read


def text(rows=ROWS, header="time_s,stress", separator=",", end="\n"):
    return "".join(line + end for line in (header, *(separator.join(map(str, r)) for r in rows)))


def german(rows=ROWS, end="\n"):
    return text(rows, "Zeit [s];stress", ";", end).replace(".", ",")


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [("Stand 1",), ("time_s", "stress"), *ROWS]:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def stamps():
    """They run over midnight."""
    return [datetime(2024, 3, 4, 23, 59, 30) + timedelta(seconds=time) for time, _ in ROWS]


def stamped(form):
    return text(zip((f"{each:{form}}" for each in stamps()), LOADS, strict=True), "when,stress")


FORMS = {
    "plain": text,
    "no last line end": lambda: text().rstrip(),
    "decimal commas": lambda: german(end="\r\n"),
    "UTF-16": lambda: text(header="Время, с\tstress", separator="\t", end="\r\n").encode("utf-16"),
    "cp1251": lambda: text(header="Время, с;stress", separator=";", end="\r").encode("cp1251"),
    "titles": lambda: "Stand 1\nOperator,Ivanov\nDate,2024-03-04\n\n" + text(),
    "quoted": lambda: text([(f'"{time}"', f'" {load}"') for time, load in ROWS]),
    "spaces": lambda: text(header="time_s stress", separator=" "),
    "milliseconds": lambda: text([(t * 1000, load) for t, load in ROWS], "Time (ms),stress"),
    "counter and remark": lambda: text(
        [(index, 20240304, *row, "ok") for index, row in enumerate(ROWS)],
        ",Date,time_s,stress,state",
    ),
    "stamps": lambda: stamped("%d/%m/%Y %H:%M:%S.%f"),
    "workbook": workbook,
    "Parquet": lambda: pl.DataFrame(ROWS, ["time_s", "stress"], orient="row"),
    "Parquet stamps": lambda: pl.DataFrame({"at": stamps(), "stress": LOADS, "tags": [[1]] * 300}),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_record_gives_the_same_cycles_however_it_is_saved(read, form):
    reading = read(FORMS[form]())
    (channel,) = reading.records.to_dicts()
    assert (channel["channel"], channel["n_samples"], channel["n_gaps"]) == ("stress", 300, 0)
    assert channel["time_s"] == approx(75)
    assert (reading.rows_read, reading.rows_kept) == (300, 300)
    expected = sum(count * size**3 for size, count in rainflow.count_cycles(LOADS))
    assert sum(each["count"] * each["range"] ** 3 for each in channel["cycles"]) == approx(expected)


def test_gaps_are_bridged_and_counted(read):
    rows = [(time, {7: "", 8: "", 250: "NaN"}.get(i, load)) for i, (time, load) in enumerate(ROWS)]
    reading = read(text(rows))
    assert reading.records.select("n_samples", "n_gaps", "time_s").row(0) == (297, 3, 297 / 4)
    assert reading.rows_kept == 300
    assert 'Gaps in "stress" were bridged: 3 cells.' in reading.decisions


def test_one_column_may_have_decimal_commas_and_empty_lines(read):
    records = read("stress\n" + "1,5\n-2,5\n" * 200 + "\n\n0,5\n").records
    assert records.select("n_samples", "n_gaps", "min_load", "time_s").row(0) == (
        401,
        2,
        -2.5,
        None,
    )


@pytest.mark.parametrize("cell", ["OVER", "1,250", "inf", "9.9e37", "1;2"])
def test_a_late_odd_cell_is_rejected_and_never_misread(read, cell):
    reading = read("Stand 1\n" + text([*ROWS, (75, cell), (75.25, 0)], "time_s;stress", ";"))
    assert reading.rejected["source_row"].to_list() == [303]
    assert (reading.rows_read, reading.rows_kept) == (302, 301)
    assert reading.records.select("n_samples", "max_load").row(0) == (301, max(LOADS))


def test_a_late_decimal_comma_among_points_is_read_rightly_or_rejected(read):
    reading = read(text([*ROWS, (75, "500,35")], "time_s;stress", ";"))
    outcome = reading.records["max_load"].item(), reading.rejected.height
    assert outcome in {(500.35, 0), (max(LOADS), 1)}


def test_whole_numbers_may_be_followed_by_a_late_decimal_comma(read):
    whole = "a;b\n" + "0;0\n1;1\n" * 300
    assert read(whole + "2,5;0\n").records["max_load"].to_list() == [2.5, 1]
    with pytest.raises(Refusal, match=r"1\.250 could be 1250 or 1\.25"):
        read(whole + "1.250;0\n")
    assert read(whole + "1.250;0\n", decimal=",").records["max_load"].to_list() == [1250, 1]


def test_a_channel_may_start_late_and_a_bad_cell_spares_the_others(read):
    reading = read("F,f\n" + "0,\n1,\n" * 300 + "2,5\n3,6\nx,9\n")
    assert reading.records.select("channel", "max_load").rows() == [("F", 3), ("f (2)", 9)]


@pytest.mark.parametrize(
    ("header", "highest"),
    [("a,b", [2, 7]), ("time_s,b", [7]), ("Time (s), b", [7]), ("Force, kN", [2.5])],
)
def test_the_header_tells_two_whole_numbers_from_one_with_a_decimal_comma(read, header, highest):
    assert read(f"{header}\n0,5\n1,7\n2,5\n").records["max_load"].to_list() == highest


def test_t_is_a_channel_unless_it_keeps_rising(read):
    assert read(text(header="t,T")).records.select("n_samples", "time_s").rows() == [(300, None)]


def test_a_setting_names_the_clock(read):
    records = read(text(header="x,stress"), columns={"time_s": "x"}).records
    assert records.select("channel", "time_s").rows() == [("stress", 75)]


@pytest.mark.parametrize(
    ("clock", "seconds", "remark"),
    [
        (lambda i: i / 4 + 9000 * (i > 99), 75, "leaves out 1 pause"),
        (lambda i: i % 150 / 4, 75, "goes back 1 time"),
        (lambda i: round(i / 75, 2), 4, "step is 0.0133"),
        (lambda i: i // 4, 75, "repeats"),
        (lambda i: i + 99 * (i // 5), None, "no steady step"),
        (lambda i: 0, None, "no steady step"),
    ],
)
def test_the_length_of_a_record_with_an_odd_clock(read, clock, seconds, remark):
    reading = read(text((clock(index), load) for index, load in enumerate(LOADS)))
    assert reading.records["time_s"].item() == (seconds and approx(seconds, rel=0.02))
    assert remark in " ".join(reading.decisions)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("time_s,stress\n", "no column of loads"),
        ("time_s,state\n0,ok\n1,ok\n", "no column of loads"),
        (text().partition("\n")[2], "no header"),
        (text(sorted(ROWS, key=lambda row: row[1])), "Sort the rows by time"),
        (text([*ROWS, *[(80, "OVER")] * 21]), 'row 302, with "OVER"'),
        (b"PAR1 cut short", "damaged"),
        (pl.DataFrame(schema={"stress": pl.Float64}), "no column of loads"),
    ],
    ids=range(8),
)
def test_a_file_that_is_no_record_is_refused_with_the_cause(read, monkeypatch, content, cause):
    monkeypatch.setattr(digest, "MOST_REJECTED", 20)
    with pytest.raises(Refusal, match=cause) as refusal:
        read(content)
    assert str(refusal.value).startswith("loads/a.dat")
