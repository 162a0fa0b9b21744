"""The morning report: one page that needs no network."""

from warehouse.outputs.report.document import write_report

__all__ = ["write_report"]
