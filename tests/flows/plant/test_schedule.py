from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from flows.plant.schedule import next_due
from flows.plant.settings_file import Settings


def days_due(schedule, zone, after, number):
    moments = [after.replace(tzinfo=UTC)]
    for _ in range(number):
        moments.append(next_due(Settings(schedule=schedule, timezone=zone), moments[-1]))
    return [moment.astimezone(ZoneInfo(zone)).date() for moment in moments[1:]]


@pytest.mark.parametrize("eve", [datetime(2027, 3, 26, 12), datetime(2027, 10, 29, 12)])
def test_a_clock_change_gives_one_run(eve):
    """In Berlin 02:00 to 03:00 is skipped on 28 March 2027, and comes twice on 31 October."""
    days = [(eve + timedelta(days=n)).date() for n in (1, 2, 3, 4)]
    assert days_due("0 2 * * *", "Europe/Berlin", eve, 4) == days


@pytest.mark.parametrize(
    ("schedule", "days"),
    [
        ("0 2 * * 5L", ["01-29", "02-26", "03-26"]),
        ("0 2 1-7 * */7", ["01-03", "02-07", "03-07"]),
        ("0 2 */2 * 1", ["01-11", "01-25", "02-01"]),
        ("0 2 13 * 5", ["01-01", "01-08", "01-13"]),
    ],
)
def test_days_and_weekdays_combine_as_in_debians_cron(schedule, days):
    assert [f"{day:%m-%d}" for day in days_due(schedule, "UTC", datetime(2027, 1, 1), 3)] == days
