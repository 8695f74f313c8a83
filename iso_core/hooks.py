"""How a lower app gets a higher one's answer or action without importing it (docs/architecture.md lists them all)."""

from collections.abc import Callable
from typing import Generic, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")


class Hook(Generic[P, R]):
    """A named check or effect. Higher apps register functions from their `wiring` module.

    Calling the hook calls each of them, in the caller's transaction, and returns their results.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.functions: list[Callable[P, R]] = []

    def register(self, function: Callable[P, R]) -> Callable[P, R]:
        self.functions.append(function)
        return function

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> list[R]:
        return [function(*args, **kwargs) for function in self.functions]
