"""Each machine's own view."""

from datetime import date, timedelta

import polars as pl
from pytest import approx

from tests.warehouse.outputs.report.pages import MARKUP, marks, records, shown_day, text


def test_a_list_of_dated_lives_gives_its_machine_a_time_line(plant, no_audit, open_report):
    days = [date.today() - timedelta(ago) for ago in (900, 700, 400, 250, 30)]
    lives = {
        "asset": MARKUP,
        "position": "seal",
        "installed_on": days,
        "removed_on": [*days[1:], None],
        "status": ["failed", "removed", "failed", "failed", "running"],
    }
    page = open_report(plant.drop("lives/seals.csv", pl.DataFrame(lives)).run())

    page.locator("#watchlist").get_by_role("link", name=MARKUP).click()
    sheet = page.locator("#machine")
    assert text(sheet.locator("h3")) == MARKUP
    assert f"Failures 3 the last on {shown_day(days[-1])}" in text(sheet)
    failures = [at / 864e5 for at, _ in marks(sheet, "Events", 'circle[fill="#b3261e"]')]
    expected = [(days[at] - date(1970, 1, 1)).days for at in (1, 3, 4)]
    assert sorted(failures) == approx(expected, abs=0.01)
    assert [row["Part"] for row in records(page, "watchlist", "#machine")] == ["seal\nseals"]
    assert page.locator("b").count() == 0


def test_a_logs_text_stays_text_and_a_month_without_a_log_is_no_zero(plant, no_audit, open_report):
    note = f'=1+1 "{MARKUP}"'
    for name, days in (("A", ["2024-01-10", "2024-02-20"]), ("B", ["2024-05-05", "2024-06-25"])):
        log = {
            "asset": name,
            "position": MARKUP + name,
            "at": days,
            "event": "repaired",
            "text": note,
        }
        # With the same columns, the two files would be exports of one log.
        plant.drop(f"events/{name}.csv", pl.DataFrame(log | {f"shift of {name}": "day"}))
    page = open_report(plant.run(), address="#machine=A")

    page.locator("#machine circle").last.hover(force=True)
    page.wait_for_selector('#machine [aria-label="tip"] text')
    assert note in page.locator('#machine [aria-label="tip"]').text_content()
    assert MARKUP in page.locator('svg[aria-label="Failures by part"]').text_content()
    gaps = page.locator('svg[aria-label="Failures by month"] g[fill="#e9edf1"] rect')
    assert gaps.count() == 2
    assert page.locator("b").count() == 0
