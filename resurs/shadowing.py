"""Our packages have plain names, so a user's own file of the same name can hide one."""

import sys
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("models", "flows", "transforms", "warehouse")


def require_our_packages() -> None:
    home = Path(__file__).resolve().parent.parent
    for name in _PACKAGES:
        loaded = sys.modules.get(name)
        spec = None if loaded else find_spec(name)
        origin = getattr(loaded, "__file__", None) or (spec and spec.origin)
        if origin and Path(origin).resolve().parent != home / name:
            path = Path(origin)
            theirs = path.parent if path.name == "__init__.py" else path
            raise ImportError(
                f"{theirs} hides the package `{name}` of resurs. Rename it, for example to "
                f"my_{theirs.name}, or start Python in another folder. Then restart Python, or the "
                "notebook's kernel."
            )
