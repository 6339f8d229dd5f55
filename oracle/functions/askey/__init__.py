"""The orthogonal polynomials of the Askey scheme: their values, recurrences and weights."""

from oracle.functions.askey import classical, polynomials

__all__ = ["classical", "polynomials"]
