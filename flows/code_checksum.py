"""Tells whether the code that made a stored result has changed since."""

import functools
import hashlib
import os
from pathlib import Path


@functools.cache
def code_checksum(folder: Path) -> str:
    """Of the Python and TOML files in the folder and below it."""
    checksum = hashlib.sha256()
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if name != "__pycache__")
        for name in sorted(names):
            if name.endswith((".py", ".toml")):
                checksum.update(Path(parent, name).read_bytes())
    return checksum.hexdigest()
