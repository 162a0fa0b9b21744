"""Where a run's batches of work are done."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from flows.context import Run
from transforms.night import Batch, Result, Spread


@contextmanager
def workers(run: Run) -> Iterator[Spread]:
    yield in_threads


def in_threads(work: Callable[[Batch], Result], batches: Sequence[Batch]) -> list[Result]:
    """NumPy and Polars let go of the interpreter's lock, so threads use every core."""
    if len(batches) < 2:
        return [work(batch) for batch in batches]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        return list(pool.map(work, batches))
