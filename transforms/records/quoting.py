"""The user's text as it stands in resurs.toml."""

import json
import re


def quoted(text: str) -> str:
    """A TOML string, with no character that a terminal would act on."""
    escaped = json.dumps(text, ensure_ascii=False)
    return re.sub(r"[\x7f-\x9f\u2028\u2029]", lambda char: f"\\u{ord(char[0]):04x}", escaped)


def section(source: str, *lines: str) -> str:
    """The lines under the heading of a source's settings."""
    return "\n".join([f"[sources.{quoted(source)}]", *lines])
