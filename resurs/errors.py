"""The one error and the one warning that callers see."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from flows.errors import Failure
from warehouse.errors import QueryError, WarehouseError


class Error(ValueError):
    """The input or the plant cannot be used. The message gives the cause and the cure."""


class InputWarning(UserWarning):
    """There is a result, but some rows were left out, or something had to be assumed."""


@contextmanager
def as_one_error() -> Iterator[None]:
    try:
        yield
    except (Failure, QueryError, WarehouseError, OSError) as error:
        raise Error(str(error)) from None


def warn_caller(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, InputWarning, stacklevel=3)
