"""Finding every mutant of the rules and operations, and drawing a sample of them."""

import ast
import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from copy import deepcopy
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from pathlib import Path

from benchmarks.mutation.operators import faults

ROOT = Path(__file__).parents[2]
APPS = (
    *(f"settlement/{app}" for app in ("ledger", "statements", "credit", "defaults", "disputes", "nsi")),
    "registration",
)
# Every other module is mutated, so a new one is included unless its name says that it shows or stores things.
_PAGES = {"actions", "api", "desks", "doors", "forms", "page", "pages", "tables", "urls", "views"}
_FILES = {"documents", "exports", "layouts", "printing", "tasks"}
_LEFT_OUT = _PAGES | _FILES | {"apps", "migrations", "models", "released"}
# Types, decorators and the options of libraries hold no rule. Nor does the wording of a message, in an f-string.
_SKIPPED_FIELDS = {"annotation", "returns", "decorator_list"}
_SKIPPED_KEYWORDS = {"strict", "flat", "no_key", "batch_size"}
_CONTEXT = 4  # words shown on each side of a change


@dataclass(frozen=True)
class Mutant:
    """One fault in one module.

    `function` is the outermost function that it is in, and is empty for code that runs as the module is imported.
    `statement` is the first line of its statement. `key` names it without a line number, so it outlasts other edits.
    """

    path: str
    line: int
    statement: int
    function: str
    change: str
    key: str
    source: bytes = field(repr=False)
    span: tuple[int, int]
    replacement: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}: {self.change}"

    @property
    def mutated_source(self) -> bytes:
        return self.source[: self.span[0]] + self.replacement.encode() + self.source[self.span[1] :]


def modules(places: Iterable[str]) -> list[str]:
    """Return the modules to mutate in some folders or files, as paths from the top of the checkout."""
    found = (path for place in places for path in (ROOT / place, *(ROOT / place).rglob("*")) if path.suffix == ".py")
    paths = (path.relative_to(ROOT) for path in found)
    return sorted(
        str(path) for path in paths if _LEFT_OUT.isdisjoint([*path.parent.parts, path.stem.rpartition("_")[2]])
    )


def mutants_of(path: str, source: bytes) -> Iterator[Mutant]:
    """Yield every mutant of a module, from top to bottom."""
    starts, seen = [0, 0], Counter[str]()
    for line in source.splitlines(keepends=True):
        starts.append(starts[-1] + len(line))
    for top in ast.parse(source).body:
        for node, statement, function in _walk(top, top, "", ""):
            for fault in faults(node):
                text = f"({ast.unparse(fault)})" if isinstance(fault, ast.expr) else ast.unparse(fault)
                change = _difference(_words(statement), _words(statement, node, fault))
                key = f"{path} {function or 'module'}: {change}"
                seen[key] += 1
                key += f" #{seen[key]}" if seen[key] > 1 else ""
                span = _span(node, starts)
                yield Mutant(path, node.lineno, statement.lineno, function, change, key, source, span, text)


def sample(mutants: Iterable[Mutant], seed: int, size: int) -> list[Mutant]:
    """Draw mutants by a hash of the seed and the key, so that an edit elsewhere leaves most of a sample the same."""
    drawn = sorted(mutants, key=lambda each: hashlib.sha256(f"{seed} {each.key}".encode()).digest())[:size]
    return sorted(drawn, key=lambda each: (each.path, each.span))


def _walk(
    node: ast.AST, statement: ast.stmt, function: str, classes: str
) -> Iterator[tuple[ast.expr | ast.stmt, ast.stmt, str]]:
    """Yield each node that may be mutated, with its statement and its outermost function."""
    if isinstance(node, ast.JoinedStr) or (isinstance(node, ast.keyword) and node.arg in _SKIPPED_KEYWORDS):
        return
    if isinstance(node, ast.BinOp) and ast.unparse(node.right) == "None":  # a type, such as `int | None`
        return
    statement = node if isinstance(node, ast.stmt) else statement
    if isinstance(node, ast.expr | ast.stmt):
        yield node, statement, function
    classes += f"{node.name}." if isinstance(node, ast.ClassDef) else ""
    for name, value in ast.iter_fields(node):
        inside = function or (classes + node.name if isinstance(node, ast.FunctionDef) and name == "body" else "")
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and name not in _SKIPPED_FIELDS:
                yield from _walk(child, statement, inside, classes)


def _span(node: ast.expr | ast.stmt, starts: list[int]) -> tuple[int, int]:
    return starts[node.lineno] + node.col_offset, starts[node.end_lineno or 0] + (node.end_col_offset or 0)


def _words(statement: ast.stmt, node: ast.AST | None = None, fault: ast.AST | None = None) -> list[str]:
    """Return the words of a statement, without the block that it heads, and with `fault` in the place of `node`."""
    heading = {id(value): [ast.Pass()] for name, value in ast.iter_fields(statement) if name in ("body", "orelse")}
    copied = deepcopy(statement, {id(node): fault} | heading)  # deepcopy takes these as copies already made
    return next(line for line in ast.unparse(copied).splitlines() if not line.startswith("@")).split()


def _difference(was: list[str], becomes: list[str]) -> str:
    """Write a change on one line, as `git diff --word-diff` does."""
    edits = [each for each in SequenceMatcher(None, was, becomes, autojunk=False).get_opcodes() if each[0] != "equal"]
    start, stop, new_start, new_stop = edits[0][1], edits[-1][2], edits[0][3], edits[-1][4]
    old, new = " ".join(was[start:stop]), " ".join(becomes[new_start:new_stop])
    old = old if len(old) <= 100 else f"{old[:100]}…"
    return " ".join([*was[max(start - _CONTEXT, 0) : start], f"[-{old}-]{{+{new}+}}", *was[stop : stop + _CONTEXT]])
