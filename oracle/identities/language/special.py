"""A declared function at arguments that may be symbols, series or the variable of an integral."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import Any

from flint import acb, arb, fmpq

from oracle.arithmetic.context import working_precision
from oracle.arithmetic.errors import DomainError, InputError, LimitError, PrecisionError
from oracle.arithmetic.number import Algebraic, Ball, Number, factorial, is_real, to_acb
from oracle.functions import Function
from oracle.functions.reading import prefixed
from oracle.identities.language.builtins.elementary import settle
from oracle.identities.language.comparison import Unsure, Varying
from oracle.identities.language.series import Series, TooShort, finite, may_vanish
from oracle.methods.quadrature.germ import Germ, NotAlgebraic, Unbounded
from oracle.symbolic.rational_function import NotRational, RationalFunction

_INTERVAL_BITS = 64


def _flattened(items: Iterable[Any]) -> list[Number]:
    return [x for item in items for x in (_flattened(item) if isinstance(item, tuple) else (item,))]


def call(function: Function, arguments: list[Any], options: dict[str, Any]) -> Any:
    try:
        return _call(function, arguments, options)
    except PrecisionError as error:
        raise Unsure(str(prefixed(function.name, error))) from None


def _cuts_at(function: Function, admitted: list[Any]) -> tuple[list[Number], bool]:
    """The direction of each cut that the last argument may lie on, and whether it certainly does."""
    *parameters, centre = admitted
    if function.cuts:
        directions = list(function.cuts(*admitted))
        return directions, all(isinstance(x, Algebraic) for x in (centre, *directions))
    if function.is_analytic is None or function.is_analytic(*parameters, ball := to_acb(centre)):
        return [], False
    # These cuts are rays of the real axis, so one holds a real ball if it holds both ends.
    ends = ball.real.lower(), ball.real.upper()
    return [fmpq(1)], is_real(centre) and not any(function.is_analytic(*parameters, acb(x)) for x in ends)


def _call(function: Function, arguments: list[Any], options: dict[str, Any]) -> Any:
    abstract = [x for x in _flattened(arguments) if isinstance(x, Series | RationalFunction | Varying)]
    if not abstract or function.is_polynomial_at(arguments):
        return settle(function.evaluate(*arguments, **options))
    if any(isinstance(x, RationalFunction) for x in abstract):
        raise NotRational
    *parameters, z = arguments
    if len(abstract) > 1 or abstract[0] is not z:
        raise InputError(f"{function.name} can be differentiated or integrated in its last argument only")

    def check_cuts(order: int, x: Series) -> None:
        """Refuse a series that leaves a cut, or that ends at a branch point where f is not smooth enough."""
        if isinstance(centre := x.centre(), Varying | RationalFunction):
            return
        directions, is_on_cut = _cuts_at(function, function.admit([*parameters, centre]))
        if directions:
            # At a branch point the remainder is O(h^stop) only if that derivative exists.
            try:
                finite(derivative(order + x.stop, centre))
            except DomainError:
                if may_vanish(x - centre):  # it may never leave that point
                    derivative(order, centre)
                    raise TooShort(x.level) from None
                raise
        for direction in directions:
            ((x - centre) / direction).require_along_cut(is_on_it=is_on_cut)

    @cache
    def is_real_nearby() -> bool:
        """Whether f is certainly real on an interval around the centre. Then so are all its derivatives."""
        assert isinstance(z, Series)
        with working_precision(_INTERVAL_BITS), suppress(LimitError):
            centre = to_acb(z.centre()).real
            value = to_acb(derivative(0, centre + (1 + abs(centre)) * arb(0, 2.0 ** (8 - _INTERVAL_BITS))))
            return value.is_finite() and is_real(value)
        return False

    def derivative(order: int, x: Number) -> Number:
        if isinstance(x, Series):
            try:
                check_cuts(order, x)
            except DomainError as error:
                if not any(isinstance(p, Ball) for p in _flattened(parameters)):
                    raise
                raise Unsure(f"{error} (not certain: a parameter is only enclosed)") from None
            return x.substitute_into(
                lambda centre, k: derivative(order + k, centre) / factorial(k), is_real_nearby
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
