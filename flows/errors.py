"""The exit statuses, and the faults that lead to them."""

from enum import IntEnum


class Exit(IntEnum):
    PUBLISHED = 0
    FAILED = 1
    WRONG_CALL = 2
    FILE_LEFT_OUT = 3


class Failure(Exception):
    """The command cannot go on. The message gives the cause and the cure."""

    exit = Exit.FAILED


class WrongCall(Failure):
    """The arguments or the settings are wrong."""

    exit = Exit.WRONG_CALL
