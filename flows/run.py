"""One run, seen from outside: it takes the lock, and however it ends, the journal knows."""

import errno
import traceback
from contextlib import suppress
from datetime import UTC, date, datetime

from flows.context import Run, Step
from flows.errors import Failure, WrongCall
from flows.nightly import nightly
from flows.plant.folder import Plant
from flows.plant.journal import Entry, Journal
from flows.plant.lock import locked
from flows.plant.settings_file import Settings, load_settings
from flows.plant.webhook import notify
from warehouse.errors import WarehouseError

_FULL_DISK = ("No space left", "File too large", "quota exceeded", "not enough space")


def run_night(plant: Plant, as_of: date | None, step: Step) -> Entry:
    """Publish a release, or raise `Failure`. A replay of a past day leaves no trace in history."""
    with locked(plant):
        journal = Journal(plant)
        earlier = journal.entries()
        entry = journal.new_entry()
        settings: Settings | None = None
        if as_of is None:
            for each in (*earlier, entry):
                journal.write(each)
        try:
            settings = load_settings(plant)
            if as_of and as_of > settings.today():
                raise WrongCall(f"--as-of replays a past day, and {as_of} is still to come.")
            entry.as_of = as_of or settings.today()
            nightly(Run(plant, settings, entry, earlier, entry.as_of, as_of is not None), step)
        except BaseException as error:
            failure = _explain(error, plant, entry)
            if entry.status == "published":
                entry.warnings.append(f"After publishing: {failure}")
            else:
                entry.status, entry.error = "failed", str(failure)
                raise failure from error
        finally:
            entry.finished_at = datetime.now(UTC)
            if as_of is None:
                journal.write(entry)
                notify(plant, settings, entry)
                journal.write(entry)
        return entry


def _explain(error: BaseException, plant: Plant, entry: Entry) -> Failure:
    if isinstance(error, Failure):
        return error
    if isinstance(error, WarehouseError):
        return Failure(str(error))
    if isinstance(error, KeyboardInterrupt | SystemExit):
        return Failure("The run was interrupted. Nothing was lost; run again.")
    if isinstance(error, MemoryError):
        return Failure("The run ran out of memory. Close other programs, and run again.")
    if getattr(error, "errno", None) == errno.ENOSPC or any(s in str(error) for s in _FULL_DISK):
        return Failure(
            f"The disk that holds {plant.root} is full. Nothing was lost. Free some space, or "
            f"lower keep_releases in resurs.toml, and run again. ({error})"
        )
    if isinstance(error, OSError):
        return Failure(f"A file could not be read or written: {error}. Mend that, and run again.")
    log = plant.state / "errors" / f"{entry.run_id}.txt"
    with suppress(OSError):
        log.parent.mkdir(exist_ok=True)
        log.write_text("".join(traceback.format_exception(error)), encoding="utf-8")
    cause = "".join(str(error).splitlines()[:1])
    return Failure(
        f"The run met a fault in resurs itself ({type(error).__name__}: {cause}). "
        f"Nothing was lost. Please report it, with the file {log}."
    )
