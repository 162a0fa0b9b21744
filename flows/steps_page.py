"""Prints docs/steps.md."""

from flows.nightly import ANALYSES
from transforms.steps import diagram

_PAGE = """# The steps of a night

`make docs` draws this diagram from the steps' own declarations. An arrow names the tables that one
step gives to another. Every step can also read the records and the settings.

```mermaid
{}
```"""

if __name__ == "__main__":
    print(_PAGE.format(diagram(ANALYSES)))
