"""The plant's own records as tables, after cleaning, and their sums by month."""

from transforms.analyses.cleaned.step import list_records

__all__ = ["list_records"]
