"""The names that every formula knows, besides the declared special functions."""

import inspect
from collections.abc import Callable
from functools import cmp_to_key
from typing import Any, NamedTuple

from flint import arb, fmpq

from oracle.arithmetic import limits
from oracle.arithmetic.errors import DomainError, InputError, brief
from oracle.arithmetic.gaussian import I
from oracle.arithmetic.number import Algebraic, Number, integer_value, sharpen, to_ball
from oracle.functions.coupling import is_triad
from oracle.identities.language.builtins import elementary, lists
from oracle.identities.language.builtins.coupling_trees import TREE_BUILTINS
from oracle.identities.language.builtins.equations import EQUATION_BUILTINS
from oracle.identities.language.builtins.groups import GROUP_BUILTINS
from oracle.identities.language.builtins.weights import WEIGHT_BUILTINS
from oracle.identities.language.comparison import Unsure, definite, equal, order, real


class Arity(NamedTuple):
    fewest: int
    most: int | None

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "Arity":
        parameters = inspect.signature(function).parameters.values()
        named = [p for p in parameters if p.kind is not p.VAR_POSITIONAL]
        return cls(
            sum(p.default is p.empty for p in named), len(named) if len(named) == len(parameters) else None
        )


def rational(x: Number, what: str) -> fmpq:
    x = sharpen(definite(x, what))
    if not isinstance(x, fmpq):
        raise InputError(f"{what} needs rational numbers, not {brief(x)}")
    return x


def ladder(first: fmpq, last: fmpq, step: fmpq | int = 1) -> tuple[fmpq, ...]:
    """first, first + step, … as far as `last`, inclusive."""
    count = int(((last - first) / step).floor()) + 1
    limits.require("the length of a range", count, limits.FORMULA_TERMS)
    return tuple(first + k * step for k in range(count))


def _range(first: Number, second: Number = None, step: Number = 1) -> tuple[fmpq, ...]:
    """As in Python, without its end. The arguments may be any rational numbers."""
    given = (0, first, 1) if second is None else (first, second, step)
    start, stop, step = (rational(fmpq(0) + x, "range") for x in given)
    if not step:
        raise DomainError("range: the step is 0")
    return ladder(start, start + (((stop - start) / step).ceil() - 1) * step, step)


def spin_value(x: Number, what: str) -> fmpq:
    j = rational(x, what)
    if j < 0 or j.q > 2:
        raise DomainError(f"{what}: {brief(j)} is not one of 0, 1/2, 1, 3/2, ...")
    return j


def _couplings(a: Number, b: Number) -> tuple[fmpq, ...]:
    a, b = spin_value(a, "couplings"), spin_value(b, "couplings")
    return ladder(abs(a - b), a + b)


def _projections(j: Number) -> tuple[fmpq, ...]:
    j = spin_value(j, "projections")
    return ladder(-j, j)


def _triad(a: Number, b: Number, c: Number) -> bool:
    doubled = [integer_value(2 * rational(j, "triad")) for j in (a, b, c)]
    return None not in doubled and is_triad(*(j or 0 for j in doubled))


def _floor(x: Number) -> fmpq:
    if isinstance(x, fmpq):
        return fmpq(x.floor())
    value = to_ball(real(x, "floor")).real.floor().unique_fmpz()
    if value is None:
        raise Unsure
    return fmpq(value)


def _is_integer(x: Number) -> bool:
    x = sharpen(definite(x, "is_integer"))
    if not isinstance(x, Algebraic) and (not x.is_finite() or x.contains_integer()):
        raise Unsure
    return integer_value(x) is not None


def _is_pole(x: Number) -> bool:
    """Whether x is one of 0, −1, −2, …, the poles of the gamma function."""
    return _is_integer(x) and order(sharpen(x), fmpq(0)) <= 0


CONSTANTS: dict[str, Callable[[], Number]] = {"pi": arb.pi, "i": lambda: I, "I": lambda: I}

# Functions of numbers.
BUILTINS: dict[str, Callable[..., Any]] = {
    "sqrt": elementary.sqrt,
    "exp": elementary.exp,
    "log": elementary.log,
    "sin": elementary.sin,
    "cos": elementary.cos,
    "tan": elementary.tan,
    "sinh": elementary.sinh,
    "cosh": elementary.cosh,
    "gamma": elementary.gamma,
    "rgamma": elementary.rgamma,
    "factorial": elementary.factorial,
    "pochhammer": elementary.pochhammer,
    "binomial": elementary.binomial,
    "abs": elementary.modulus,
    "re": elementary.re,
    "im": elementary.im,
    "conj": elementary.conj,
    "floor": _floor,
    "min": lambda first, second, *more: min(first, second, *more, key=cmp_to_key(order)),
    "max": lambda first, second, *more: max(first, second, *more, key=cmp_to_key(order)),
    "delta": lambda a, b: fmpq(int(equal(a, b))),
    "is_integer": _is_integer,
    "is_pole": _is_pole,
    "triad": _triad,
    "range": _range,
    "couplings": _couplings,
    "projections": _projections,
}

# Functions whose arguments may be lists or strings, which they check themselves.
LIST_BUILTINS: dict[str, Callable[..., Any]] = {
    "len": lists.length,
    "det": lists.determinant,
    "matmul": lists.matrix_product,
    "inverse": lists.inverse,
    "transpose": lists.transpose,
    "identity_matrix": lists.identity_matrix,
    **GROUP_BUILTINS,
    **EQUATION_BUILTINS,
    **TREE_BUILTINS,
    **WEIGHT_BUILTINS,
}

# Functions of a list or a generator.
REDUCTIONS = ("sum", "prod", "all", "any")

# Forms whose second argument names a variable of the first.
EXPANSIONS = {"diff": Arity(2, 3), "coefficient": Arity(3, 3), "limit": Arity(3, 3), "integral": Arity(4, 4)}
