"""Short names for what frames hold."""

import hashlib

import polars as pl


def digest(*frames: pl.DataFrame) -> str:
    """Changes with any column or cell, but not with the order of the rows.

    It holds for one version of Polars only.
    """
    checksum = hashlib.sha256()
    for frame in frames:
        checksum.update(repr((frame.schema, frame.height)).encode())
        if not frame.is_empty():
            checksum.update(frame.hash_rows().sort().to_numpy().tobytes())
    return checksum.hexdigest()
