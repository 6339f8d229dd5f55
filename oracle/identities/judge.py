"""Deciding a claim at one point."""

import ast
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from flint import acb, arb, fmpq

from oracle.arithmetic.errors import DomainError
from oracle.arithmetic.number import Number, is_zero, sharpen, to_ball
from oracle.identities.language.builtins.elementary import ELEMENTARY_BUILTINS
from oracle.identities.language.builtins.lists import as_number
from oracle.identities.language.comparison import Unsure
from oracle.identities.language.formula import chain
from oracle.identities.language.interpreter import RELATIONS, Frame, Interpreter, called
from oracle.symbolic.rational_function import RationalFunction

AGREEMENT_DIGITS = 30
_List = ast.List | ast.Tuple | ast.ListComp | ast.GeneratorExp


class Finding(IntEnum):
    """In a conjunction, the greatest prevails."""

    TRIVIAL = 0  # 0 = 0, with no term that is not 0
    EXACT = 1
    ENCLOSED = 2
    RATE_HELD = 3
    UNSURE = 4
    RATE_FAILED = 5
    FALSE = 6


class Outcome(NamedTuple):
    finding: Finding
    sides: tuple[Number, ...] = ()  # of the relation that failed
    doubt: str = ""  # what left it unsure, if that is known


class _Measured(NamedTuple):
    value: Any
    scale: arb | None  # the size of its smallest term that is certainly not 0, if it has one
    size: arb | None  # a lower bound on its own modulus, if that is certainly not 0
    items: tuple["_Measured", ...] = ()  # of a list that is written out


def judge(interpreter: Interpreter, claim: ast.expr, frame: Frame) -> Outcome:
    """Decide `claim` at the current precision."""
    try:
        while inner := interpreter.expand(claim, frame):
            claim, frame = inner
        return _conjunction(_parts(interpreter, claim, frame))
    except Unsure as doubt:
        return Outcome(Finding.UNSURE, doubt=str(doubt))


def _conjunction(outcomes: Iterable[Outcome]) -> Outcome:
    worst = Outcome(Finding.TRIVIAL)
    for outcome in outcomes:
        if outcome.finding is Finding.FALSE:
            return outcome
        worst = max(worst, outcome, key=lambda each: each.finding)
    return worst


def _conjuncts(interpreter: Interpreter, parts: Iterable[tuple[ast.expr, Frame]]) -> Iterator[Outcome]:
    """A part with no value leaves the whole undefined, but must not hide another that may be false."""
    undefined, is_sure = None, True
    for part, frame in parts:
        try:
            outcome = judge(interpreter, part, frame)
        except (DomainError, ZeroDivisionError) as error:
            undefined = undefined or error
        else:
            is_sure &= outcome.finding is not Finding.UNSURE
            yield outcome
    if undefined and is_sure:
        raise undefined


def _generator_of_all(node: ast.expr) -> ast.GeneratorExp | ast.ListComp | None:
    if isinstance(node, ast.Call) and called(node) == "all":
        argument = node.args[0]
        return argument if isinstance(argument, ast.GeneratorExp | ast.ListComp) else None
    return None


def _parts(interpreter: Interpreter, claim: ast.expr, frame: Frame) -> Iterator[Outcome]:
    if isinstance(claim, ast.BoolOp) and isinstance(claim.op, ast.And):
        yield from _conjuncts(interpreter, ((part, frame) for part in claim.values))
    elif each := _generator_of_all(claim):
        frames = interpreter.loop(each.generators, frame)
        yield from _conjuncts(interpreter, ((each.elt, inner) for inner in frames))
    elif isinstance(claim, ast.Compare):
        sides = (_measure(interpreter, side, frame) for side in (claim.left, *claim.comparators))
        for relation, (left, right) in zip(claim.ops, pairwise(sides), strict=True):
            yield _relation(type(relation), left, right)
    else:
        interpreter.compared_balls = False
        if not interpreter.truth(claim, frame):
            yield Outcome(Finding.FALSE)
        else:
            yield Outcome(Finding.ENCLOSED if interpreter.compared_balls else Finding.EXACT)


def _relation(relation: type, left: _Measured, right: _Measured) -> Outcome:
    if relation is ast.Eq and isinstance(left.value, tuple) and isinstance(right.value, tuple):
        if len(left.value) != len(right.value):
            return Outcome(Finding.FALSE)
        pairs = zip(*(side.items or map(_single, side.value) for side in (left, right)), strict=True)
        return _conjunction(_relation(relation, *pair) for pair in pairs)
    if relation in (ast.Eq, ast.NotEq) and isinstance(left.value, str) and isinstance(right.value, str):
        holds = (left.value == right.value) == (relation is ast.Eq)
        return Outcome(Finding.EXACT) if holds else Outcome(Finding.FALSE, (left.value, right.value))
    left, right = _numeric(left), _numeric(right)
    a, b = sides = sharpen(left.value), sharpen(right.value)
    scale = _least(left.scale, right.scale)
    is_exact = not any(isinstance(side, arb | acb) for side in sides)
    if relation is ast.Eq:
        difference = a - b
        if is_exact:
            holds = is_zero(difference)
        elif not difference.is_finite():
            return Outcome(Finding.UNSURE)
        elif holds := difference.contains(0):
            # Overlap alone shows nothing. The gap must be small beside every term, so that each one counts.
            is_tight = scale is not None and abs(difference) * 10**AGREEMENT_DIGITS <= scale
            return Outcome(Finding.ENCLOSED if is_tight else Finding.UNSURE)
    else:
        try:
            holds = RELATIONS[relation](a, b)
        except Unsure:
            return Outcome(Finding.UNSURE)
    if not holds:
        return Outcome(Finding.FALSE, sides)
    if scale is None and is_zero(a) and is_zero(b):
        return Outcome(Finding.TRIVIAL)
    return Outcome(Finding.EXACT if is_exact else Finding.ENCLOSED)


def _least(*scales: arb | None) -> arb | None:
    return min((scale for scale in scales if scale is not None), default=None)


def _single(value: Any) -> _Measured:
    """A value that counts as one term."""
    if isinstance(value, bool | str | tuple | RationalFunction):
        return _Measured(value, arb(1), arb(1))
    size = to_ball(value).abs_lower()
    return _Measured(value, size, size) if size > 0 else _Measured(value, None, None)


def _numeric(measured: _Measured) -> _Measured:
    """The same, with a number in the place of one in quotes."""
    value = as_number(measured.value)
    return measured if value is measured.value else _single(value)


def _measure(interpreter: Interpreter, node: ast.expr, frame: Frame) -> _Measured:
    """The value of one side of a relation, and the size of the terms that make it up."""
    if isinstance(node, ast.BinOp):
        first, steps = chain(node)
        total = _measure(interpreter, first, frame)
        for step in steps:
            total = _combine(interpreter, type(step.op), total, _measure(interpreter, step.right, frame))
        return total
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.UAdd):
        operand = _numeric(_measure(interpreter, node.operand, frame))
        return operand._replace(value=-operand.value) if isinstance(node.op, ast.USub) else operand
    if isinstance(node, _List):
        items = tuple(_entries(interpreter, node, frame))
        return _Measured(tuple(item.value for item in items), None, None, items)
    if isinstance(node, ast.Call) and called(node) in ("sum", "prod") and isinstance(node.args[0], _List):
        operation, total = (
            (ast.Add, _single(fmpq(0))) if called(node) == "sum" else (ast.Mult, _single(fmpq(1)))
        )
        for item in _entries(interpreter, node.args[0], frame):
            total = _combine(interpreter, operation, total, item)
        return total
    if isinstance(node, ast.Call) and called(node) in ELEMENTARY_BUILTINS:
        argument = _numeric(_measure(interpreter, node.args[0], frame))
        whole = _single(ELEMENTARY_BUILTINS[called(node)](argument.value))
        return whole._replace(scale=_share(argument, whole))
    if isinstance(node, ast.Call) and called(node) == "integral":
        value, size = interpreter.integral(node, frame)
        whole = _single(value)
        return whole._replace(scale=_least(whole.scale, size if size > 0 else None))
    # To give a sum a name must not hide its terms.
    if meaning := interpreter.expand(node, frame):
        body, inner = meaning
        if isinstance(node, ast.IfExp):
            return _measure(interpreter, body, inner)
        measured = inner.remembered("measure", body, partial(_measure, interpreter, body, inner))
        inner.remembered("value", body, lambda: measured.value)
        return measured
    return _single(interpreter.value(node, frame))


def _entries(interpreter: Interpreter, node: _List, frame: Frame) -> Iterator[_Measured]:
    if isinstance(node, ast.List | ast.Tuple):
        return (_measure(interpreter, item, frame) for item in node.elts)
    return (_measure(interpreter, node.elt, inner) for inner in interpreter.loop(node.generators, frame))


def _combine(interpreter: Interpreter, operation: type, left: _Measured, right: _Measured) -> _Measured:
    left, right = _numeric(left), _numeric(right)
    whole = _single(interpreter.operate(operation, left.value, right.value))
    scale = None
    if operation in (ast.Add, ast.Sub):
        scale = _least(left.scale, right.scale)
    elif operation is ast.Mult and left.scale is not None and right.scale is not None:
        # Multiply out the factor that may hide a cancellation, and take the other as it stands.
        scale = _least(_scaled(left.scale, right.size), _scaled(right.scale, left.size))
    elif operation is ast.Div and left.scale is not None:
        scale = _least(_scaled(left.scale, _single(1 / right.value).size), _share(right, whole))
    elif operation is ast.Pow:
        scale = _least(_share(left, whole), _share(right, whole))
    return _Measured(whole.value, _least(scale, whole.scale), whole.size)


def _scaled(scale: arb, size: arb | None) -> arb | None:
    return None if size is None else (scale * size).lower()


def _share(operand: _Measured, whole: _Measured) -> arb | None:
    """The part of the whole that the smallest term of an operand is of that operand."""
    if operand.scale is None or operand.size is None or operand.scale == operand.size:
        return whole.size
    return _scaled(operand.scale / operand.size, whole.size)
