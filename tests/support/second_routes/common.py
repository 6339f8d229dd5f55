"""Values of the oracle and of mpmath at the current precision."""

import mpmath
from flint import acb, ctx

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
