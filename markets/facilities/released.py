"""Keeping a released name in its old module, where the module that it moved to imports the old one."""

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import Any


def fetch_from(old: str, moved: Mapping[str, Sequence[str]]) -> Callable[[str], Any]:
    """Return a `__getattr__` for the module `old`, which imports a name from its new module when it is asked for."""

    def fetch(name: str) -> Any:
        for module, names in moved.items():
            if name in names:
                return getattr(import_module(module), name)
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    return fetch
