"""Comparisons that are certain or not made at all."""

from flint import acb, arb, fmpq

from oracle.arithmetic.errors import InputError, brief
from oracle.arithmetic.gaussian import FieldElement
from oracle.arithmetic.number import Algebraic, Number, is_real, is_zero, real_sign, sharpen
from oracle.functions.refusal import may_be_integer
from oracle.methods.quadrature.envelope import Envelope
from oracle.methods.quadrature.germ import Germ
from oracle.symbolic.rational_function import NotRational, RationalFunction

# What the variable of an integral is while the quadrature bounds the integrand.
Varying = Germ | Envelope


class Unsure(Exception):
    """A question cannot be settled at this precision. The message, if any, says which."""


def definite(x: Number, what: str) -> Number:
    """`x`, which must be an exact number or a ball, since `what` is not an analytic operation."""
    if isinstance(x, RationalFunction):
        raise NotRational
    if isinstance(x, Varying):
        raise InputError(f"an integrand must be analytic, so {what} cannot depend on its variable")
    if isinstance(x, FieldElement) and not isinstance(x, Algebraic):  # the one kind left is a series
        raise InputError(f"{what} cannot be differentiated or expanded in a series")
    return x


def real(x: Number, what: str) -> Number:
    """`x`, which must be real."""
    if is_real(definite(x, what)):
        return x
    if isinstance(x, acb) and x.imag.contains(0):
        raise Unsure
    raise InputError(f"{what} needs real numbers; use abs(), re() or im()")


def rational(x: Number, what: str) -> fmpq:
    """`x`, which must be an exact rational."""
    x = sharpen(definite(x, what))
    if not isinstance(x, fmpq):
        raise InputError(f"{what} needs rational numbers, not {brief(x)}")
    return x


def require_known_if_integer(x: Number, what: str) -> None:
    """For where only an integer has a value. One that is merely enclosed must not pass for undefined."""
    if may_be_integer(sharpen(x)):
        raise Unsure(f"{what} must be known exactly, but is only enclosed")


def equal(a: Number, b: Number) -> bool:
    difference = definite(a - b, "a comparison")
    if is_zero(difference):
        return True
    if isinstance(difference, Algebraic) or (difference.is_finite() and not difference.contains(0)):
        return False
    raise Unsure


def order(a: Number, b: Number) -> int:
    """The sign of a − b, for real a and b."""
    if isinstance(a, fmpq) and isinstance(b, fmpq):
        return (a > b) - (a < b)
    difference = real(a, "a comparison") - real(b, "a comparison")
    sign = real_sign(difference)
    if sign is None or (isinstance(difference, arb | acb) and not difference.is_finite()):
        raise Unsure
    return sign
