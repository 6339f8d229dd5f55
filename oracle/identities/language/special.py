"""A declared function at arguments that may be symbols, series or the variable of an integral."""

from collections.abc import Iterable
from typing import Any

from flint import fmpq

from oracle.arithmetic.errors import DomainError, InputError
from oracle.arithmetic.number import Ball, Number, factorial, is_real, to_acb
from oracle.functions import Function
from oracle.identities.language.builtins.elementary import settle
from oracle.identities.language.comparison import Varying, require_known_if_integer
from oracle.identities.language.series import Series, finite
from oracle.methods.quadrature.germ import Germ, NotAlgebraic, Unbounded
from oracle.symbolic.rational_function import NotRational, RationalFunction


def _flattened(items: Iterable[Any]) -> list[Number]:
    return [x for item in items for x in (_flattened(item) if isinstance(item, tuple) else (item,))]


def call(function: Function, arguments: list[Any], options: dict[str, Any]) -> Any:
    try:
        return _call(function, arguments, options)
    except DomainError:
        for (name, kind), x in zip(function.arguments.items(), arguments, strict=True):
            if not kind.is_continuous and isinstance(x, Ball):
                require_known_if_integer(2 * x, f"{function.name}: {name}")
        raise


def _call(function: Function, arguments: list[Any], options: dict[str, Any]) -> Any:
    abstract = [x for x in _flattened(arguments) if isinstance(x, Series | RationalFunction | Varying)]
    if not abstract or function.is_polynomial_at(arguments):
        return settle(function.evaluate(*arguments, **options))
    if any(isinstance(x, RationalFunction) for x in abstract):
        raise NotRational
    *parameters, z = arguments
    if len(abstract) > 1 or abstract[0] is not z:
        raise InputError(f"{function.name} can be differentiated or integrated in its last argument only")
    fixed = _flattened([*parameters, *options.values()])

    def check_cuts(order: int, x: Series) -> bool:
        """Refuse a series that leaves a cut. Tell whether its centre certainly misses them all."""
        if isinstance(centre := x.centre(), Varying | RationalFunction):
            return False
        admitted = function.admit([*parameters, centre])
        if function.is_analytic and not function.is_analytic(*admitted[:-1], to_acb(centre)):
            directions = [fmpq(1)] if is_real(centre) else []  # a ball across the cut gives a wide value
        elif not (function.cuts and (directions := list(function.cuts(*admitted)))):
            return True
        # At a branch point the remainder is O(h^stop) only if that derivative exists.
        finite(derivative(order + x.stop, centre))
        for direction in directions:
            ((x - centre) / direction).require_along_cut()
        return False

    def derivative(order: int, x: Number) -> Number:
        if isinstance(x, Series):
            is_regular = check_cuts(order, x)
            return x.substitute_into(
                lambda centre, k: derivative(order + k, centre) / factorial(k),
                is_regular and all(isinstance(p, str) or is_real(p) for p in fixed),
            )
        if isinstance(x, RationalFunction):
            raise NotRational
        if isinstance(x, Varying):
            if function.is_analytic is None:
                raise InputError(f"{function.name} cannot be integrated")
            if not isinstance(x, Germ):
                raise NotAlgebraic
            if not function.is_analytic(*function.admit([*parameters, x])[:-1], x.values()):
                raise Unbounded
            return x.constant(derivative(order, x.values()))
        if function.derivative is None and isinstance(z, Series):
            raise InputError(f"{function.name} cannot be differentiated")
        if order == 0 or function.derivative is None:
            return settle(function.evaluate(*parameters, x, **options))
        admitted = function.admit([*parameters, x])
        return settle(function.derivative(order, *admitted, **function.admit_options(options)))

    return derivative(0, z)
