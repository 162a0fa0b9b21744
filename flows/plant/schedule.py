"""When the plant's runs are due."""

from datetime import UTC, datetime, timedelta

from cronsim import CronSim

from flows.plant.settings_file import Settings

_LONGEST_GRACE = timedelta(hours=1)


def next_due(settings: Settings, after: datetime) -> datetime:
    """The first scheduled moment after that one, in UTC. A clock change gives one, as in cron."""
    moments = CronSim(settings.schedule, after.astimezone(settings.zone))
    # In an hour that the clock repeats, the first pass may lie before `after`.
    return next(due for due in (moment.astimezone(UTC) for moment in moments) if due > after)


def overdue_from(settings: Settings, last_run: datetime) -> datetime:
    """When the next run counts as missed: an hour after its time, or one period if that is less."""
    due = next_due(settings, last_run)
    return due + min(_LONGEST_GRACE, next_due(settings, due) - due)
