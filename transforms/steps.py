"""An analysis declares the tables that it needs and gives, so that their order can be checked."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from transforms.night import Findings, Night

Work = Callable[[Night], Findings]


class StepError(Exception):
    """A fault in the list of steps, or in a step's declaration. No input can cause it."""


@dataclass(frozen=True)
class Analysis:
    """Called with a night, it can read the tables of `needs`, and may give those of `gives`."""

    work: Work
    needs: tuple[str, ...]
    gives: tuple[str, ...]

    def __call__(self, night: Night) -> Findings:
        findings = self.work(replace(night, readable=self.needs))
        if undeclared := sorted(findings.tables.keys() - self.gives):
            raise StepError(f"{self.work.__name__} gives {undeclared[0]}: add it to its `gives`.")
        return findings


def analysis(*, needs: Sequence[str] = (), gives: Sequence[str] = ()) -> Callable[[Work], Analysis]:
    return lambda work: Analysis(work, tuple(needs), tuple(gives))


def check_order(steps: Mapping[str, Analysis]) -> None:
    """Each table has one author, who comes before every step that needs it."""
    authors: dict[str, str] = {}
    for name, step in steps.items():
        for table in step.gives:
            if authors.setdefault(table, name) != name:
                raise StepError(f'Both "{authors[table]}" and "{name}" give the table {table}.')
    done: set[str] = set()
    for name, step in steps.items():
        for table in step.needs:
            if table not in authors:
                raise StepError(f'"{name}" needs the table {table}, which no step gives.')
            if authors[table] not in done:
                raise StepError(
                    f'"{name}" needs the table {table}: put it after "{authors[table]}".'
                )
        done.add(name)


def needed_after(steps: Mapping[str, Analysis], name: str) -> set[str]:
    """The tables that the steps after this one read."""
    later = list(steps.values())[list(steps).index(name) + 1 :]
    return {table for step in later for table in step.needs}


def diagram(steps: Mapping[str, Analysis]) -> str:
    """The steps in Mermaid's notation, with an arrow for the tables that one gives another."""
    lines = ["flowchart TD"]
    lines += [f'    {step.work.__name__}["{name}"]' for name, step in steps.items()]
    for reader in steps.values():
        for author in steps.values():
            if passed := ", ".join(table for table in reader.needs if table in author.gives):
                lines.append(f"    {author.work.__name__} -->|{passed}| {reader.work.__name__}")
    return "\n".join(lines)


def steps_for(steps: Mapping[str, Analysis], *tables: str) -> list[Analysis]:
    """The steps that give these tables, and those that they build on, in their order."""
    wanted, chosen = set(tables), []
    for step in reversed(list(steps.values())):
        if wanted.intersection(step.gives):
            wanted.update(step.needs)
            chosen.append(step)
    return chosen[::-1]


def run_for(steps: Mapping[str, Analysis], night: Night, *tables: str) -> Night:
    """The night after `steps_for` these tables."""
    for step in steps_for(steps, *tables):
        night = night.with_tables(step(night).tables)
    return night
