"""One subject's share of the demo plant."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Example:
    """Files by their path under inbox/, and the lines of resurs.toml that go with them."""

    files: Mapping[str, str]
    settings: str = ""
