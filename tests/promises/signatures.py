"""What a caller can see of a package: each public name, and how it is called."""

import dataclasses
import importlib
import inspect


def resolve(name):
    """The object behind "models.weibull:Class.method"."""
    module, _, path = name.partition(":")
    found = importlib.import_module(module)
    *owners, last = path.split(".")
    for owner in owners:
        found = getattr(found, owner)
    fields = dataclasses.fields(found) if dataclasses.is_dataclass(found) else ()
    return None if last in (field.name for field in fields) else getattr(found, last)


def parameters(function):
    """Each as [name, kind, default]. A required one has no default; one that has is its repr."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def breaks(old, new):
    """The ways in which a call that suited the old parameters could fail or change with the new."""
    found = []
    by_name = {name: (at, kind, default) for at, (name, kind, default) in enumerate(new)}
    for at, (name, kind, default) in enumerate(old):
        if name not in by_name:
            found.append(f"{name} is gone")
            continue
        new_at, new_kind, new_default = by_name.pop(name)
        moved = kind != "KEYWORD_ONLY" and new_at != at
        if moved or new_kind not in (kind, "POSITIONAL_OR_KEYWORD"):
            found.append(f"{name} is passed in another way")
        if default is not None and new_default != default:
            found.append(f"{name} has another default")
    return found + [
        f"{name} is new and required"
        for name, (_, kind, default) in by_name.items()
        if default is None and not kind.startswith("VAR_")
    ]
