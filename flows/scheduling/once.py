"""One run as a Prefect flow."""

from collections.abc import Callable
from datetime import date

from flows.context import Result
from flows.errors import Failure
from flows.plant.folder import Plant
from flows.plant.journal import Entry
from flows.run import run_night
from flows.scheduling.server import prefect_server, require_answer


def run_as_flow(plant: Plant, as_of: date | None) -> Entry:
    outcome: object = None
    try:
        with prefect_server(plant):
            require_answer()
            outcome = _run_flow(plant, as_of)
    except Failure as failure:
        _record_as_failed(plant, as_of, failure)
    if isinstance(outcome, Entry):
        return outcome
    raise outcome if isinstance(outcome, Failure) else Failure(f"Prefect ended the run: {outcome}")


def _run_flow(plant: Plant, as_of: date | None) -> object:
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    from flows.scheduling.flow import nightly_flow

    state = nightly_flow(str(plant.root), as_of, return_state=True)
    # These report from threads, and must be done before the server goes.
    EventsWorker.drain_all(timeout=30)
    APILogWorker.drain_all(timeout=30)
    return state.result(raise_on_failure=False)


def _record_as_failed(plant: Plant, as_of: date | None, failure: Failure) -> None:
    """A night that Prefect could not begin is a failed run like any other."""

    def fail(name: str, work: Callable[[], Result], /) -> Result:
        raise failure

    run_night(plant, as_of, fail)
