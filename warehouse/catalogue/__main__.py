"""Prints docs/reference/tables.md."""

from warehouse.catalogue import SUBJECTS

_INTRODUCTION = """\
# Published tables

Every release has every table, empty or not. An unknown is null, and `note` says why. `_lo` and
`_hi` are one-sided bounds at the cohort's `confidence`. A unit of `age_unit` is the cohort's own,
as `life_fits` gives it. The same meanings are the comments of the SQL tables.

This page is made from the catalogue by `make docs`.
"""


def manual() -> str:
    lines = [_INTRODUCTION]
    for subject, tables in SUBJECTS.items():
        lines.append(f"- {subject}: " + ", ".join(f"[{t.name}](#{t.name})" for t in tables))
    for subject, tables in SUBJECTS.items():
        lines.append(f"\n## {subject}")
        for table in tables:
            lines.append(f"\n### {table.name}\n\n{table.comment}\n")
            lines.append("| Column | Type | Unit | Meaning |\n|---|---|---|---|")
            lines += [f"| `{c.name}` | {c.type} | {c.unit} | {c.meaning} |" for c in table.columns]
    return "\n".join(lines)


if __name__ == "__main__":
    print(manual())
