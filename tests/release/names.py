"""Finding the public Python names and signatures that one source tree has and another lacks."""

import ast
from contextlib import suppress
from importlib import import_module
from operator import attrgetter

import griffe


class _WhatGriffeMisses(griffe.Extension):
    def on_alias_instance(self, *, node, alias, **_):
        """Count `from place import name as name` as public, as type checkers do."""
        if isinstance(node, ast.ImportFrom) and any(each.name == each.asname == alias.name for each in node.names):
            alias.public = True

    def on_attribute_instance(self, *, node, attr, **_):
        """Do not count on importing a name that its module sets only under a condition, as the settings do."""
        if attr.parent.is_module and node.col_offset:
            attr.runtime = False

    def on_class_members(self, *, cls, **_):
        """Give a named tuple its constructor, as griffe does for a dataclass."""
        if any(str(base).endswith("NamedTuple") for base in cls.bases):
            kind = griffe.ParameterKind.positional_or_keyword
            fields = (each for each in cls.members.values() if each.is_attribute and each.annotation)
            parameters = (griffe.Parameter(each.name, kind=kind, default=each.value) for each in fields)
            cls.set_member("__init__", griffe.Function("__init__", parameters=griffe.Parameters(*parameters)))


def read_modules(tree, packages):
    """Return every public module in `tree` by its dotted name. Nothing is imported."""
    extensions = griffe.load_extensions(_WhatGriffeMisses)
    loader = griffe.GriffeLoader(search_paths=[tree], extensions=extensions, allow_inspection=False)
    waiting, modules = [loader.load(name, try_relative_path=False) for name in packages], {}
    for module in waiting:
        modules[module.path] = module
        for member in module.members.values():
            if member.is_alias or member.name.startswith("_"):
                continue
            # A name is public whether or not `__all__` lists it, and each module is compared on its own.
            member.public = not member.is_module
            if member.is_module:
                waiting.append(member)
    return modules


def lost_names(released, current):
    """Return a line for each module, name or signature of `released` that `current` does not honour."""
    losses = [f"{path}: Public module was removed" for path in released.keys() - current.keys()]
    for path in released.keys() & current.keys():
        losses += _lost_members(path, released[path], current[path])
    return sorted(losses)


def _lost_members(path, old, new):
    """Walk the members here, because griffe's own walk takes any alias on trust, whatever became of its target."""
    kept = new.all_members
    for name, member in old.all_members.items():
        if member.is_public and name in kept:
            with suppress(griffe.AliasResolutionError):  # a library's object, which only importing can check
                yield from _changes(f"{path}.{name}", _target(member), _target(kept[name]))
        elif member.is_public:
            yield f"{path}.{name}: Public object was removed"


def _target(member):
    return member.final_target if member.is_alias else member


def _changes(path, old, new):
    """Yield what a caller would miss. Neither a constant's value nor an annotation is part of the promise."""
    if old.kind != new.kind:
        yield f"{path}: Kind was changed from {old.kind.value} to {new.kind.value}"
    elif old.is_class:
        if len(new.bases) < len(old.bases):
            yield f"{path}: Base class was removed"
        yield from _lost_members(path, old, new)
    elif old.is_function:
        for each in griffe.find_breaking_changes(_alone(old), _alone(new)):
            yield f"{path}({(each.old_value or each.new_value).name}): {each.kind.value}"


def _alone(function):
    module = griffe.Module("alone")
    module.set_member("function", griffe.Function("function", parameters=function.parameters))
    return module


def failing_imports(released):
    """Import each module of `released` and each of its names and methods, and return a line for each that fails."""
    failures = []
    for path, module in released.items():
        for name in ("__name__", *_importable(module)):
            try:
                attrgetter(name)(import_module(path))
            except (ImportError, AttributeError) as error:
                failures.append(f"{path}:{name} does not import: {error}")
    return sorted(failures)


def _importable(module):
    for name, member in module.members.items():
        if member.is_public and member.runtime and not name.startswith("_"):
            yield name
            if not member.is_alias and member.is_class:
                methods = (each for each in member.members.values() if not each.is_alias and each.is_function)
                yield from (f"{name}.{each.name}" for each in methods if each.is_public)
