"""The value of a checked formula: exact where possible, else a ball at the current precision.

A value is a number, a truth value, a string, or a tuple of values.
"""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

from flint import arb, fmpq

from oracle.arithmetic import limits, number
from oracle.arithmetic.errors import DomainError, InputError, LimitError, PrecisionError, brief
from oracle.arithmetic.gaussian import Exact
from oracle.arithmetic.number import Ball, Number, integer_value, is_zero, size_in_bits
from oracle.functions import DECLARED
from oracle.functions.arguments import Kind
from oracle.identities.language import special
from oracle.identities.language.builtins import elementary
from oracle.identities.language.builtins.lists import as_number, as_numbers
from oracle.identities.language.comparison import Unsure, equal, order, rational
from oracle.identities.language.formula import chain
from oracle.identities.language.integrals import INFINITY, Limit, integrate, read_limit
from oracle.identities.language.scope import Definition
from oracle.identities.language.series import expansion
from oracle.identities.language.vocabulary import BUILTINS, CONSTANTS, EXPANSIONS, LIST_BUILTINS

_OPERATIONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: elementary.power,
    ast.FloorDiv: lambda a, b: fmpq((rational(a, "//") / rational(b, "//")).floor()),
    ast.Mod: lambda a, b: a - b * (rational(a, "%") / rational(b, "%")).floor(),
}
RELATIONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Eq: equal,
    ast.NotEq: lambda a, b: not equal(a, b),
    ast.Lt: lambda a, b: order(a, b) < 0,
    ast.LtE: lambda a, b: order(a, b) <= 0,
    ast.Gt: lambda a, b: order(a, b) > 0,
    ast.GtE: lambda a, b: order(a, b) >= 0,
}
_Value = TypeVar("_Value")
_TERMS_PER_INTEGRAL = 1_000
_BITS_PER_TERM = 1 << 11  # arithmetic on this many bits counts as one more term


@dataclass(frozen=True, slots=True)
class Frame:
    """The values of an identity's variables, and of the names that loops and parameters bind."""

    variables: Mapping[str, Any]
    bound: Mapping[str, Any] = field(default_factory=dict)
    known: dict[object, Any] = field(default_factory=dict)  # values of definitions, for these variables
    is_shared: bool = False  # inside a definition that a whole file shares

    def binding(self, names: Mapping[str, Any]) -> Frame:
        return Frame(self.variables, names, self.known, self.is_shared)

    def remembered(self, kind: str, node: ast.expr, compute: Callable[[], _Value]) -> _Value:
        """What `compute` gives for `node`. Remembering it makes a recurrence take linear time."""
        if not all(isinstance(x, Exact) for x in self.bound.values()):
            return compute()
        key = (kind, node, *self.bound.values())
        if key not in self.known:
            self.known[key] = compute()
        return self.known[key]  # type: ignore[no-any-return]

    def moved(self, name: str, value: Number) -> Frame:
        """The frame with another value for `name`. If that is a variable, definitions follow it."""
        if name in self.bound or name not in self.variables:
            return self.binding({**self.bound, name: value})
        return replace(self, variables={**self.variables, name: value}, known={})


class Interpreter:
    """One evaluation, with its budget of work."""

    def __init__(self, definitions: Mapping[str, Definition]) -> None:
        self.definitions = definitions
        self.compared_balls = False  # whether a comparison has rested on an enclosure
        self._terms = 0
        self._levels = 0
        self._is_integrating = False

    def __enter__(self) -> Interpreter:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        """Give Python's own complaints about a formula the form of the oracle's."""
        if kind is ZeroDivisionError:
            raise DomainError("division by zero") from None
        if kind is RecursionError:
            raise LimitError("definitions call one another too deeply, or without end") from None

    def value(self, node: ast.expr, frame: Frame) -> Any:
        return getattr(self, f"_{type(node).__name__}")(node, frame)

    def number(self, node: ast.expr, frame: Frame) -> Number:
        return as_number(self.value(node, frame))

    def truth(self, node: ast.expr, frame: Frame) -> bool:
        return _as_truth(self.value(node, frame))

    def items(self, node: ast.expr, frame: Frame) -> Iterator[Any]:
        if isinstance(node, ast.GeneratorExp | ast.ListComp):
            return (self.value(node.elt, inner) for inner in self.loop(node.generators, frame))
        value = self.value(node, frame)
        if not isinstance(value, tuple):
            raise InputError(f"expected a list or a range, not {brief(value)}")
        if not (isinstance(node, ast.Call) and called(node) in BUILTINS):  # which has paid already
            self._spend(len(value))
        return iter(value)

    def loop(self, loops: list[ast.comprehension], frame: Frame) -> Iterator[Frame]:
        if not loops:
            yield frame
            return
        first, *rest = loops
        assert isinstance(first.target, ast.Name)
        for item in self.items(first.iter, frame):
            inner = frame.binding({**frame.bound, first.target.id: item})
            if all(self.truth(condition, inner) for condition in first.ifs):
                yield from self.loop(rest, inner)

    def operate(self, operation: type, a: Number, b: Number) -> Number:
        if operation is ast.Div and is_zero(b):
            raise ZeroDivisionError
        value = _OPERATIONS[operation](a, b)
        if (size := size_in_bits(value)) > _BITS_PER_TERM:
            limits.require("the size of an exact number in bits", size, limits.EXACT_BITS)
            self._spend(size // _BITS_PER_TERM)
        return value

    def expand(self, node: ast.expr, frame: Frame) -> tuple[ast.expr, Frame] | None:
        """What `node` stands for, if it is a conditional or the use of a definition."""
        if isinstance(node, ast.IfExp):
            return node.body if self.truth(node.test, frame) else node.orelse, frame
        if isinstance(node, ast.Name) and node.id not in frame.bound and node.id not in frame.variables:
            name, arguments = node.id, None
        elif isinstance(node, ast.Call):
            name, arguments = called(node), node.args
        else:
            return None
        definition = self.definitions.get(name)
        if definition is None or (definition.parameters is None) != (arguments is None):
            return None
        if frame.is_shared and not definition.is_shared:
            return None
        values = [self.value(argument, frame) for argument in arguments or ()]
        self._spend(1)
        names = dict(zip(definition.parameters or (), values, strict=True))
        variables = {} if definition.is_shared else frame.variables
        return definition.body.tree, Frame(variables, names, frame.known, definition.is_shared)

    def _remembered(self, body: ast.expr, frame: Frame) -> Any:
        return frame.remembered("value", body, partial(self.value, body, frame))

    def _spend(self, terms: int) -> None:
        self._terms += terms
        limits.require("the work of this formula, counted in terms,", self._terms, limits.FORMULA_TERMS)

    def _Constant(self, node: ast.Constant, frame: Frame) -> Any:
        return node.value

    def _Name(self, node: ast.Name, frame: Frame) -> Any:
        for names in (frame.bound, frame.variables):
            if node.id in names:
                return names[node.id]
        definition = self.expand(node, frame)
        return self._remembered(*definition) if definition else CONSTANTS[node.id]()

    def _IfExp(self, node: ast.IfExp, frame: Frame) -> Any:
        return self.value(node.body if self.truth(node.test, frame) else node.orelse, frame)

    def _BinOp(self, node: ast.BinOp, frame: Frame) -> Number:
        first, steps = chain(node)
        value = self.number(first, frame)
        for step in steps:
            value = self.operate(type(step.op), value, self.number(step.right, frame))
        return value

    def _UnaryOp(self, node: ast.UnaryOp, frame: Frame) -> Any:
        if isinstance(node.op, ast.Not):
            return not self.truth(node.operand, frame)
        value = self.number(node.operand, frame)
        return -value if isinstance(node.op, ast.USub) else value

    def _BoolOp(self, node: ast.BoolOp, frame: Frame) -> bool:
        return (all if isinstance(node.op, ast.And) else any)(self.truth(part, frame) for part in node.values)

    def _Compare(self, node: ast.Compare, frame: Frame) -> bool:
        left = self.value(node.left, frame)
        for relation, operand in zip(node.ops, node.comparators, strict=True):
            right = self.value(operand, frame)
            self.compared_balls |= isinstance(left, Ball) or isinstance(right, Ball)
            if isinstance(relation, ast.Eq | ast.NotEq) and isinstance(left, str) and isinstance(right, str):
                holds = (left == right) == isinstance(relation, ast.Eq)
            else:
                holds = RELATIONS[type(relation)](as_number(left), as_number(right))
            if not holds:
                return False
            left = right
        return True

    def _List(self, node: ast.List | ast.Tuple, frame: Frame) -> tuple[Any, ...]:
        return tuple(self.value(item, frame) for item in node.elts)

    def _ListComp(self, node: ast.expr, frame: Frame) -> tuple[Any, ...]:
        return tuple(self.items(node, frame))

    _Tuple = _List
    _GeneratorExp = _ListComp

    def _Subscript(self, node: ast.Subscript, frame: Frame) -> Any:
        items, index = tuple(self.items(node.value, frame)), self._integer(node.slice, frame)
        if not 0 <= index < len(items):
            raise InputError(f"index {brief(fmpq(index))} is outside a list of {len(items)} items")
        return items[index]

    def _integer(self, node: ast.expr, frame: Frame) -> int:
        value = self.number(node, frame)
        if (n := integer_value(rational(value, "an index or an order"))) is None:
            raise InputError(f"an index or an order must be an integer, not {brief(value)}")
        return n

    def _Call(self, node: ast.Call, frame: Frame) -> Any:
        name = called(node)
        if definition := self.expand(node, frame):
            return self._remembered(*definition)
        if name in DECLARED:
            return special.call(DECLARED[name], *self.arguments(node, frame))
        if name in BUILTINS:
            value = BUILTINS[name](*(self.number(argument, frame) for argument in node.args))
            if isinstance(value, tuple):
                self._spend(len(value))
            return value
        if name in LIST_BUILTINS:
            try:
                return LIST_BUILTINS[name](*(self.value(argument, frame) for argument in node.args))
            except PrecisionError as error:
                raise Unsure(str(error)) from None
        if name == "integral":
            return self.integral(node, frame)[0]
        if name in EXPANSIONS:
            return self._expansion(name, node.args, frame)
        items = self.items(node.args[0], frame)
        if name in ("all", "any"):
            return (all if name == "all" else any)(map(_as_truth, items))
        operation, total = (ast.Add, fmpq(0)) if name == "sum" else (ast.Mult, fmpq(1))
        for item in items:
            total = self.operate(operation, total, as_number(item))
        return total

    def arguments(self, call: ast.Call, frame: Frame) -> tuple[list[Any], dict[str, Any]]:
        """The arguments and the options of a declared function."""
        function = DECLARED[called(call)]

        def read(kind: Kind, node: ast.expr) -> Any:
            value = self.value(node, frame)
            return value if kind.takes_text else as_numbers(value)

        return (
            [read(kind, node) for kind, node in zip(function.arguments.values(), call.args, strict=True)],
            {str(item.arg): read(function.options[str(item.arg)], item.value) for item in call.keywords},
        )

    def integral(self, call: ast.Call, frame: Frame) -> tuple[Ball, arb]:
        """The value of an integral, and a lower bound on the integral of the modulus."""
        integrand, variable, *ends = call.args
        assert isinstance(variable, ast.Name)
        if self._is_integrating:
            raise InputError(
                "an integral cannot contain another; write a double integral as a sum of products"
            )

        def end(node: ast.expr) -> Limit:
            return read_limit(
                node, lambda big: self.number(node, frame.binding({**frame.bound, INFINITY: big}))
            )

        def at(spent: int, x: Number) -> Number:
            self._terms = spent  # the quadrature has its own limit on evaluations
            return self.number(integrand, frame.moved(variable.id, x))

        def compute() -> tuple[Ball, arb]:
            lower, upper = map(end, ends)
            self._spend(_TERMS_PER_INTEGRAL)
            self._is_integrating = True
            try:
                return integrate(partial(at, self._terms), lower, upper)
            finally:
                self._is_integrating = False

        return frame.remembered("integral", call, compute)

    def _expansion(self, name: str, arguments: list[ast.expr], frame: Frame) -> Number:
        expression, variable, *rest = arguments
        assert isinstance(variable, ast.Name)
        if name == "limit":
            point, degree = self.number(rest[0], frame), 0
        else:
            point = self.number(variable, frame) if name == "diff" else fmpq(0)
            degree = self._integer(rest[0], frame) if rest else 1
        if name == "diff" and degree < 0:
            raise DomainError("diff: the order is negative")
        self._levels += 1
        value = expansion(
            lambda x: self.number(expression, frame.moved(variable.id, x)),
            self._levels,
            point,
            degree,
            allow_pole=name == "coefficient",
        )
        return value * number.factorial(degree) if name == "diff" else value


def called(call: ast.Call) -> str:
    assert isinstance(call.func, ast.Name)
    return call.func.id


def _as_truth(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"expected a condition such as a == b, not {brief(value)}")
    return value
