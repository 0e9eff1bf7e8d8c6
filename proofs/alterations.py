"""Every small alteration of a function, made from its source and put in its place for a while."""

import ast
import copy
import inspect
from collections.abc import Iterable, Sequence
from contextlib import contextmanager
from itertools import pairwise
from types import CodeType
from typing import NamedTuple, get_origin

WRONG_OPERATOR = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.Div: ast.Mult,
    ast.USub: ast.UAdd,
    ast.Eq: ast.NotEq,
}
KEPT = 9
"""A list that is cut to this length is noticed only by a proof on wide tables."""


class Alteration(NamedTuple):
    line: str
    code: CodeType
    integers_only: bool
    """Whether it lies in a branch that symbols never take."""


def alterations(function):
    """Each value off by one, each operator wrong, neighbours swapped, each list cut short."""
    (original,) = ast.parse(inspect.getsource(function)).body
    original.returns = None
    for parameter in original.args.args:
        parameter.annotation = None
    nodes = list(ast.walk(original))
    branches = [n for n in nodes if isinstance(n, ast.If) and "isinstance" in ast.unparse(n.test)]
    type_checks = {node for branch in branches for node in ast.walk(branch.test)}
    on_integers = {node for branch in branches for node in ast.walk(branch)}
    variables = {*function.__code__.co_varnames, *function.__code__.co_cellvars}
    for position, node in enumerate(nodes):
        for replacement in () if node in type_checks else _replacements(node, variables):
            tree = _with(original, position, replacement)
            lines = zip(*(ast.unparse(t).splitlines() for t in (original, tree)), strict=True)
            line = next((new.strip() for old, new in lines if old != new), None)
            if line is not None:
                yield Alteration(line, _compiled(tree), node in on_integers)
    for name, parameter in inspect.signature(function).parameters.items():
        if get_origin(parameter.annotation) in (Iterable, Sequence):
            line, tree = f"{name} = list({name})[:{KEPT}]", copy.deepcopy(original)
            tree.body[:0] = ast.parse(line).body
            yield Alteration(line, _compiled(tree), False)


@contextmanager
def altered(function, code):
    """Swap the function's code, so that modules which imported it by name are altered too."""
    original, function.__code__ = function.__code__, code
    try:
        yield
    finally:
        function.__code__ = original


def _replacements(node, variables):
    one_more = ast.BinOp(node, ast.Add(), ast.Constant(1))
    wrong = WRONG_OPERATOR.get(type(getattr(node, "ops", [getattr(node, "op", None)])[0]))
    match node:
        case ast.Constant(value=number) if type(number) is int:
            yield one_more
        case ast.Name(id="prod"):
            yield ast.Name("sum", ast.Load())
        case ast.Name(id=name, ctx=ast.Load()) if name in variables or name.isupper():
            yield one_more
        case ast.BinOp(left, _, right) if wrong:
            yield ast.BinOp(left, wrong(), right)
        case ast.AugAssign(target, _, value) if wrong:
            yield ast.AugAssign(target, wrong(), value)
        case ast.UnaryOp(_, operand) if wrong:
            yield ast.UnaryOp(wrong(), operand)
        case ast.Compare(left, [_], others) if wrong:
            yield ast.Compare(left, [wrong()], others)
        case ast.Call(function, arguments, keywords):
            yield one_more
            yield from (ast.Call(function, each, keywords) for each in _swaps(arguments))
        case ast.Tuple(elements, context):
            yield from (ast.Tuple(each, context) for each in _swaps(elements))
        case ast.arguments(args=parameters, defaults=[]):
            yield from (ast.arguments([], p, None, [], [], None, []) for p in _swaps(parameters))


def _swaps(items):
    for i, j in pairwise(range(len(items))):
        yield [*items[:i], items[j], items[i], *items[j + 1 :]]


def _with(original, position, replacement):
    tree = copy.deepcopy(original)
    target = list(ast.walk(tree))[position]

    class Replacer(ast.NodeTransformer):
        def visit(self, node):
            return copy.deepcopy(replacement) if node is target else self.generic_visit(node)

    return ast.fix_missing_locations(Replacer().visit(tree))


def _compiled(tree):
    module = compile(ast.Module([tree], []), f"<altered {tree.name}>", "exec")
    return next(code for code in module.co_consts if inspect.iscode(code))
