"""How data travels in the page: JSON by column, deflated, in base64.

Users' text is thus never part of the markup, and the browser decodes only what it shows.
"""

import base64
import io
import zlib
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl

Tables = Mapping[str, pl.DataFrame]

_LEVEL = 3  # Higher ones take twice the time to save a tenth.


def as_json(frame: pl.DataFrame) -> bytes:
    return _lines(frame.select(pl.all().implode()))[0]


def as_json_by(frame: pl.DataFrame, block: pl.Expr) -> dict[int, bytes]:
    """`as_json` for the rows of each value of `block`."""
    blocks = frame.group_by(block.alias("block"), maintain_order=True).agg(pl.all())
    return dict(zip(blocks["block"], _lines(blocks.drop("block")), strict=True))


def script_elements(blocks: Mapping[str, bytes]) -> str:
    with ThreadPoolExecutor() as threads:
        packed = threads.map(lambda text: zlib.compress(text, _LEVEL), blocks.values())
        return "\n".join(
            f'<script type="text/plain" id="data/{name}">{base64.b64encode(each).decode()}</script>'
            for name, each in zip(blocks, packed, strict=True)
        )


def as_shown(*columns: str) -> list[pl.Expr]:
    """Rounded as the page shows numbers, to four digits or to whole ones, and only once."""
    return [
        pl.when(number.abs() >= 1000).then(number.round()).otherwise(number.round_sig_figs(4))
        for number in map(pl.col, columns)
    ]


def allowance(rows: int, groups: int, fewest: int, most: int) -> int:
    """Each group's share of so many rows. A large plant gets coarser curves and shorter lists."""
    return min(max(rows // max(groups, 1), fewest), most)


def thinned(frame: pl.DataFrame, by: Sequence[str], most: int) -> pl.DataFrame:
    """At most so many rows of each run of equal `by`, evenly spread from its first to its last."""
    is_first = pl.any_horizontal(pl.col(by).ne_missing(pl.col(by).shift()))
    starts = frame.select(is_first.arg_true()).to_series().to_numpy().astype(np.int64)
    sizes = np.diff(starts, append=frame.height)[:, None]
    steps = np.arange(min(most, sizes.max(initial=0)))
    offsets = np.where(sizes > most, steps * (sizes - 1) // (most - 1), steps)
    return frame[(starts[:, None] + offsets)[steps < sizes]]


def _lines(frame: pl.DataFrame) -> list[bytes]:
    buffer = io.BytesIO()
    frame.write_ndjson(buffer)
    return buffer.getvalue().split(b"\n")[:-1]
