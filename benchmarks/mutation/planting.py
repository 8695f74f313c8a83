"""Putting changed code into this process. Nothing here writes a file, so the checkout is never touched."""

import ast
import gc
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_loader
from types import CodeType, FunctionType

from benchmarks.mutation.mutants import ROOT, Mutant

reached: set[tuple[str, int]] = set()  # the path and line of each watched statement that has run
_functions: dict[tuple[str, str], FunctionType] = {}


def _module_name(path: str) -> str:
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def find_functions(paths: Sequence[str]) -> None:
    """Import some modules and note their functions, however they have been decorated or registered."""
    files = {import_module(_module_name(path)).__file__: path for path in paths}
    gc.unfreeze()
    for each in gc.get_objects():
        if type(each) is FunctionType and each.__code__.co_filename in files:
            _functions[files[each.__code__.co_filename], each.__code__.co_qualname] = each
    gc.freeze()


def _outermost(code: CodeType) -> Iterator[CodeType]:
    for each in code.co_consts:
        if isinstance(each, CodeType) and "<" not in each.co_qualname:
            yield each
            yield from _outermost(each)


def _compiled(path: str, source: bytes | ast.Module) -> dict[str, CodeType]:
    return {each.co_qualname: each for each in _outermost(compile(source, ROOT / path, "exec"))}


def plant_in_function(mutant: Mutant) -> None:
    """Give a function that `find_functions` has found its mutated code."""
    _functions[mutant.path, mutant.function].__code__ = _compiled(mutant.path, mutant.mutated_source)[mutant.function]


def plant_on_import(mutant: Mutant) -> None:
    """Have a module that is not yet imported run its mutated code when it is."""

    class Loader(SourceFileLoader):
        def get_code(self, fullname: str) -> CodeType:
            return compile(mutant.mutated_source, self.path, "exec")

    class Finder(MetaPathFinder):
        def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
            is_wanted = fullname == _module_name(mutant.path)
            return spec_from_loader(fullname, Loader(fullname, str(ROOT / mutant.path))) if is_wanted else None

    sys.meta_path.insert(0, Finder())


def watch(path: str) -> None:
    """Have each statement in a module's functions add itself to `reached`. This costs far less than tracing."""
    tree = ast.parse((ROOT / path).read_bytes())
    for node in list(ast.walk(tree)):
        for name in ("body", "orelse", "finalbody"):
            if isinstance(block := getattr(node, name, None), list):
                marks = (ast.parse(f"_reach(({path!r}, {each.lineno}))").body[0] for each in block)
                setattr(node, name, [each for pair in zip(marks, block, strict=True) for each in pair])
    for name, code in _compiled(path, tree).items():
        if function := _functions.get((path, name)):
            function.__code__, function.__globals__["_reach"] = code, reached.add
