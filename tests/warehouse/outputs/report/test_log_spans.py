"""What each log covers, and what was assumed of it."""

import polars as pl

from tests.warehouse.outputs.report.pages import bar_heights, text


def test_a_log_shows_its_months_its_span_and_its_doubts(plant, no_audit, open_report):
    days = [
        f"{year}-{month:02}-{day:02}"
        for year in (2019, 2022)
        for month in range(1, 13)
        for day in (5, 15, 25)
    ]
    log = pl.DataFrame({"asset": "Pump", "at": [*days, "2022-12-28"]})
    register = "asset,type\nPump,pump\n" + "".join(f"Idle {n},pump\n" for n in range(9))
    plant.drop("assets/register.csv", register)
    release = plant.drop("events/pumps.csv", log).run()
    page = open_report(release)

    data = page.locator("#data")
    assert bar_heights(data, "events/pumps.csv")[:24] == [3] * 23 + [4]
    assert "from 5 Jan 2019 to 28 Dec 2022" in text(data)
    assert data.locator("figure .notice").count() == 1
    assert "Doubtful span." in text(page.locator("#overview"))
    assert "1 assumption to confirm" in text(page.locator("#run"))
    assert 'covers = "register"' in text(data.locator("> .notice"))
