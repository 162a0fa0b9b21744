"""Results that an earlier run worked out from the same input, with the same code.

The folder can be deleted at any time. An entry that cannot be read or written is worked out again.
"""

import functools
import hashlib
import io
import sys
import time
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
import scipy

import models
import transforms
import warehouse
from flows.code_checksum import code_checksum

_KEPT_DAYS = 14


@dataclass(frozen=True)
class ResultCache:
    folder: Path

    def __call__(
        self, key: Sequence[str], work: Callable[[], list[pl.DataFrame]], /
    ) -> list[pl.DataFrame]:
        name = hashlib.sha256(repr((_code_version(), *key)).encode()).hexdigest()
        path = self.folder / f"{name}.zip"
        # The archive's own checksums catch a file that is damaged or was cut short.
        with suppress(Exception), zipfile.ZipFile(path) as archive:
            frames = [pl.read_ipc_stream(archive.read(each)) for each in archive.namelist()]
            path.touch()
            return frames
        frames = work()
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for number, frame in enumerate(frames):
                archive.writestr(str(number), frame.write_ipc_stream(None).getvalue())
        with suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.getvalue())
        return frames

    def drop_unused(self) -> None:
        for path in self.folder.glob("*.zip"):
            with suppress(OSError):
                if path.stat().st_mtime < time.time() - _KEPT_DAYS * 86_400:
                    path.unlink()


@functools.cache
def _code_version() -> str:
    folders = (Path(package.__path__[0]) for package in (models, transforms, warehouse))
    versions = [sys.version, *(each.__version__ for each in (pl, np, scipy, duckdb))]
    return repr([*versions, metadata.version("lifelines"), *map(code_checksum, folders)])
