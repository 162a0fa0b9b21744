"""Questions at a terminal. Without one, nothing here is called."""

import sys
from collections.abc import Mapping

from flows.cli.output import printable, say


class NoAnswer(Exception):
    """The user cannot say, or the input has ended. What is open is then drafted."""


def at_a_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())


def ask(prompt: str) -> str:
    try:
        answer = input(printable(prompt)).strip()
    except EOFError:
        say()
        raise NoAnswer from None
    if answer == "?":
        raise NoAnswer
    return answer


def show(options: Mapping[str, str]) -> None:
    width = min(max(map(len, options)), 30)
    for number, (name, about) in enumerate(options.items(), 1):
        say(f"  {number:>2}  {name:<{width}}  {about}".rstrip())


def pick(prompt: str, names: list[str], default: str | None = None) -> str:
    """By number or by name. Enter takes the default, if there is one."""
    known = {name.lower(): name for name in names}
    known |= {str(number): name for number, name in enumerate(names, 1)}
    while True:
        answer = ask(f"{prompt} [{default}]: " if default else f"{prompt}: ").lower()
        begun = [name for name in names if answer and name.lower().startswith(answer)]
        if chosen := known.get(answer) if answer else default:
            return chosen
        if len(begun) == 1:
            return begun[0]
        say(f"Type a number from 1 to {len(names)}, or ? to decide later.")


def choose(question: str, options: Mapping[str, str], default: str | None = None) -> str:
    say(f"\n{question}")
    show(options)
    return pick("Your choice", list(options), default)
