"""The kinds of fault that are planted. Each is a slip that a programmer could make in one place."""

import ast
from collections.abc import Iterator
from copy import copy
from typing import Any, TypeVar

N = TypeVar("N", bound=ast.AST)


def _both_ways(*pairs: tuple[Any, Any]) -> dict[Any, Any]:
    return {one: other for pair in pairs for one, other in (pair, pair[::-1])}


_OPERATORS = _both_ways(
    (ast.Lt, ast.LtE),
    (ast.Gt, ast.GtE),
    (ast.Eq, ast.NotEq),
    (ast.In, ast.NotIn),
    (ast.Is, ast.IsNot),
    (ast.And, ast.Or),
    (ast.Add, ast.Sub),
    (ast.Mult, ast.Div),
    (ast.BitOr, ast.BitAnd),
) | {ast.FloorDiv: ast.Mult}
_FUNCTIONS = _both_ways(("min", "max"), ("any", "all"))
_METHODS = _both_ways(("first", "last"), ("filter", "exclude"))
_LOOKUPS = _both_ways(("lt", "lte"), ("gt", "gte"))
# Another operator on one of these only raises TypeError, and catching that says nothing about a test.
_NOT_NUMBERS = (ast.List, ast.ListComp, ast.Dict, ast.DictComp, ast.JoinedStr)


def faults(node: ast.AST) -> Iterator[ast.AST]:
    """Yield each faulty node that could stand in this one's place."""
    match node:
        case ast.Raise() | ast.Continue() | ast.Return(value=None) | ast.Expr(value=ast.Call()):
            yield ast.Pass()
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield ast.Constant(value + 1)
        case ast.UnaryOp(operand=operand):  # not, - and ~
            yield operand
        case ast.Compare(ops=ops):
            for at, op in enumerate(ops):
                yield _with(node, ops=[*ops[:at], _OPERATORS[type(op)](), *ops[at + 1 :]])
        case ast.BoolOp(op=op):
            yield _with(node, op=_OPERATORS[type(op)]())
        case ast.BinOp(op=op) | ast.AugAssign(op=op) if type(op) in _OPERATORS:
            if not any(isinstance(part, _NOT_NUMBERS) for part in ast.iter_child_nodes(node)):
                yield _with(node, op=_OPERATORS[type(op)]())
        case ast.Tuple(elts=[*_, ast.Attribute(value=ast.Name(id="Role"), attr=role)]):
            wider = "Role.ISO_AUDITOR" if role.startswith("ISO_") else "Role.READ_ONLY"
            yield _with(node, elts=[*node.elts, ast.Name(wider)])
        case ast.Call():
            yield from _faulty_calls(node)


def _faulty_calls(call: ast.Call) -> Iterator[ast.AST]:
    match call.func, call.args:
        case ast.Name(id=name), _ if name in _FUNCTIONS:
            yield _with(call, func=ast.Name(_FUNCTIONS[name]))
        case ast.Name(id="abs"), [value]:
            yield value
        case ast.Name(id="sorted"), _ if all(each.arg != "reverse" for each in call.keywords):
            yield _with(call, keywords=[*call.keywords, ast.keyword("reverse", ast.Constant(True))])
        case ast.Name(id="Decimal"), [ast.Constant(value=str(number))]:
            yield _with(call, args=[ast.Constant(str(float(number) + 1))])
        case ast.Attribute(attr=name), _ if name in _METHODS:
            yield _with(call, func=_with(call.func, attr=_METHODS[name]))
        case ast.Attribute(attr="order_by"), [ast.Constant(value=str(field)), *rest]:
            yield _with(call, args=[ast.Constant(field[1:] if field.startswith("-") else f"-{field}"), *rest])
    if ast.unparse(call.func).rpartition(".")[2] in ("filter", "exclude", "Q", "require"):
        for at, keyword in enumerate(call.keywords):
            before, after = call.keywords[:at], call.keywords[at + 1 :]
            yield _with(call, keywords=[*before, *after])
            field, _, lookup = (keyword.arg or "").rpartition("__")
            if lookup in _LOOKUPS:
                yield _with(call, keywords=[*before, _with(keyword, arg=f"{field}__{_LOOKUPS[lookup]}"), *after])


def _with(node: N, **fields: object) -> N:
    changed = copy(node)
    vars(changed).update(fields)
    return changed
