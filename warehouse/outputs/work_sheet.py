"""The workbook's sheet `work_list`: the next stop that has work, laid out to print on its own."""

import polars as pl
from xlsxwriter import Workbook

from warehouse.outputs.work_list import work_lists
from warehouse.releases.contents import ReleaseContents

_A4 = 9
_CHANCE = '[<0.001]"< 0.1%";0.0%'
# Each column's header, field, width and number format.
_PARTS = (
    ("Cohort", "cohort", 28, "@"),
    ("Machine", "asset", 16, "@"),
    ("Position", "position", 22, "@"),
    ("Unit", "unit", 14, "@"),
    ("Count", "count", 11, "0"),
    ("Chance if left", "failure_probability", 8, _CHANCE),
    ("If new", "new_part_probability", 8, _CHANCE),
    ("Saves", "expected_saving", 11, "#,##0.00"),
    ("Why", "reason", 60, "@"),
    ("Stop", "stop", 16, "@"),
    ("Done", "done", 6, "@"),
)
_STORE = (
    ("Cohort", "cohort", 0, "@"),
    ("To draw", "to_draw", 0, "0"),
    ("In stock", "stock", 0, "0"),
    ("Lacking", "lacking", 0, "0"),
    ("Order by", "order_by", 0, "@"),
)


def add_work_list(book: Workbook, contents: ReleaseContents, most_rows: int) -> None:
    """A plant without stops gets no such sheet."""
    lists = work_lists(contents)
    if lists.days.is_empty():
        return
    with_work = lists.days.filter(pl.col("n_rows") > 0)
    stop = (lists.days if with_work.is_empty() else with_work).row(0, named=True)
    day, first_day = stop["stop_on"], lists.days["stop_on"][0]
    sheet = book.add_worksheet("work_list")
    title = book.add_format({"bold": True, "font_size": 13})
    ruled = {"text_wrap": True, "valign": "top", "border": 1, "border_color": "#B4BFCA"}
    header = book.add_format(ruled | {"bold": True, "bg_color": "#E8EDF2"})

    def write_table(
        top: int, name: str, frame: pl.DataFrame, columns: tuple[tuple[str, str, int, str], ...]
    ) -> int:
        """Returns the first free row after a gap."""
        sheet.write_string(top, 0, name, title)
        frame = frame.filter(stop_on=day).head(most_rows).with_columns(done=None)
        for index, (label, field, _, code) in enumerate(columns):
            sheet.write_string(top + 1, index, label, header)
            look = book.add_format(ruled | {"num_format": code})
            write = sheet.write_string if code == "@" else sheet.write_number
            for row, value in enumerate(frame[field].to_list(), top + 2):
                (sheet.write_blank if value is None else write)(row, index, value, look)
        return top + frame.height + 3

    sheet.write_string(0, 0, ", ".join([f"Work list for {day}", *stop["names"]]), title)
    remarks = [f"{contents.plant_name}, by the records up to {contents.as_of}.", *stop["notes"][:3]]
    if not stop["n_rows"]:
        remarks.append("Nothing needs to be changed at the listed stops.")
    elif day != first_day:
        remarks.append(f"Nothing needs to be changed at the earlier stop on {first_day}.")
    if stop["n_rows"] > most_rows:
        remarks.append(f"These are {most_rows:,} of {stop['n_rows']:,} rows. All are in stop_plan.")
    for row, remark in enumerate(remarks, 1):
        sheet.write_string(row, 0, remark)
    if stop["n_rows"]:
        order_by = pl.col("order_by").cast(pl.String)
        late = pl.when("is_too_late").then(order_by + ": too late")
        store = lists.store.with_columns(order_by=pl.coalesce(late, order_by))
        top = write_table(len(remarks) + 2, "Parts to draw from the store", store, _STORE)
        write_table(top, "Parts to change", lists.parts, _PARTS)
        sheet.repeat_rows(top + 1)

    for index, (_, _, width, _) in enumerate(_PARTS):
        sheet.set_column(index, index, width)
    sheet.freeze_panes(1, 0)
    sheet.set_paper(_A4)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_footer(f"&L{day}&R&P / &N")
