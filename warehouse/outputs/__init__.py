"""A release for people and dashboards: the report, the workbook and PostgreSQL."""
