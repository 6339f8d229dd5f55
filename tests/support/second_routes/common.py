"""What the routes share. Everything works at the current precision."""

from functools import cmp_to_key

import mpmath
from flint import acb, arb, ctx

from oracle.arithmetic.number import is_real, to_acb


def ball_of(function, *args, **options):
    return acb(function(*args, **options, digits=ctx.dps).ball)


def by_mpmath(function):
    def convert(x):
        if isinstance(x, list | tuple):
            return [convert(item) for item in x]
        return mpmath.mpmathify(to_acb(x).real if is_real(x) else to_acb(x))

    def route(*args):
        with mpmath.workprec(ctx.prec):
            try:
                value = mpmath.mpc(function(*convert(args)))
            except (ValueError, ZeroDivisionError, mpmath.libmp.NoConvergence):  # at exact zeros, mostly
                return None
            return acb(value) if mpmath.isfinite(value) else None

    return route


def sum_or_zero(terms):
    """The sum, or 0 if three quarters of the bits cancel, since a costly route cannot afford more."""
    found = sum(terms, acb(0)).mid()
    return acb(0) if abs(found) < sum(map(abs, terms)) * arb(2) ** (-3 * ctx.prec // 4) else found


def in_order(numbers):
    """By real and then imaginary part. As in the manual, real parts within about 128 bits are equal."""
    tie = max(abs(x).mid() for x in numbers) * arb(2) ** -120

    def compare(a, b):
        gap = (a - b).mid()
        return -1 if (gap.real if abs(gap.real) > tie else gap.imag) < 0 else 1

    return sorted(numbers, key=cmp_to_key(compare))


def is_moderate(*numbers, low=0, high=40):
    """Whether each modulus is in a range where a route's fixed effort is enough."""
    return all(low <= abs(to_acb(x)).mid() <= high for x in numbers)


def integral(f, start, end):
    """Arb's Gauss–Legendre rule, for an entire function."""
    return acb.integral(lambda t, _: f(t), start, end, abs_tol=arb(2) ** (-4 * ctx.prec))
