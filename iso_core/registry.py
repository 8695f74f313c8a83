"""Tables of things that apps declare by name, which notice when a name is taken twice."""

from typing import TypeVar

Declared = TypeVar("Declared")

REPEATED_NAMES: list[str] = []  # the system check refuses to start while this has anything in it


class Registry(dict[str, Declared]):
    """A dictionary that notes any name to which a second, different thing is given. `what` names its things."""

    def __init__(self, what: str) -> None:
        super().__init__()
        self.what = what

    def __setitem__(self, name: str, declared: Declared) -> None:
        if self.get(name, declared) != declared:
            REPEATED_NAMES.append(f"The name “{name}” is given to more than one {self.what}.")
        super().__setitem__(name, declared)
