"""Headers and cells that name a day or a month."""

import re
from collections.abc import Sequence
from datetime import datetime

import polars as pl

from transforms.records.source_settings import SourceSettings
from transforms.records.tables import dates
from transforms.records.vocabulary.calendars import month_of


def days_of(texts: Sequence[str], settings: SourceSettings) -> list[datetime | None]:
    """The moment that each text names. A month of a year is its first day."""
    whole = [_as_day(each) for each in texts]
    written = dates.take_apart(pl.Series("the headers", whole, pl.String))
    order = dates.order_of(settings.date_format or "") or dates.decide_order(written)
    return dates.parse_moments(written, order, "UTC").to_list()


def months_of(
    texts: Sequence[str], settings: SourceSettings
) -> list[tuple[int | None, int] | None]:
    """The year, if there is one, and the month that each text names."""
    days = days_of(texts, settings)
    return [
        (day.year, day.month) if day else (None, month) if (month := month_of(text)) else None
        for text, day in zip(texts, days, strict=True)
    ]


def _as_day(text: str) -> str | None:
    if re.fullmatch(r"[0-9]{1,7}(?:[.,][0-9]{1,3})?", text) and not re.match(
        r"(19|20)\d\d[.]", text
    ):
        return None  # 45000 is an age here, and no serial date.
    if parts := re.fullmatch(r"((?:19|20)\d\d)\s*[-./年년]\s*(\d\d?)\s*[月월]?", text):
        return f"{parts[1]}-{parts[2]}-1"
    if parts := re.fullmatch(r"(\d\d?)[-./]((?:19|20)\d\d)", text):
        return f"{parts[2]}-{parts[1]}-1"
    parts = re.fullmatch(r"([^\W\d]+)[-./' ]*((?:19|20)?\d\d)", text)
    return f"1 {parts[1]} {parts[2]}" if parts and month_of(parts[1]) else text
