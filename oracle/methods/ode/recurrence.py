"""The equation about one point, as a recurrence for the terms of a series solution."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, count, repeat
from math import comb, factorial
from operator import mul
from typing import NamedTuple

from flint import fmpq

from oracle.arithmetic.gaussian import Gaussian
from oracle.arithmetic.number import Number, is_zero

# The coefficients of log(u)^k / k! for k = 0, 1, …. The operator S drops the first.
Term = list[Number]
EXACT_TYPES = frozenset((fmpq, Gaussian))
_ZERO, _ONE = fmpq(0), fmpq(1)


class Recurrence(NamedTuple):
    """Σ_k a_k(t) t^k f^(k)(t) = 0, where a_k(t) = Σ_j a[k][j] t^j, k ≤ r, j ≤ s and a[r][0] = 1.

    The terms of a solution f = Σ c_n t^n obey Σ_j Q_j(n − j + S) c_{n−j} = 0, where
    Q_j(m) = Σ_k a[k][j] m(m − 1)…(m − k + 1).
    """

    a: list[list[Number]]
    roots: list[Number]  # of Q_0; one that is known to be an integer is an fmpq
    step: Number
    gaps: list[Number]  # a_r(t) = Π (1 + t·step/gap)

    def without_power(self, exponent: Number, roots: list[Number]) -> "Recurrence":
        """The recurrence for f / t^exponent, by Leibniz's rule. Its `roots` are the old less the exponent."""
        if is_zero(exponent):
            return Recurrence(self.a, roots, self.step, self.gaps)
        order = len(self.a) - 1
        falling = list(accumulate(range(order), lambda x, i: x * (exponent - i), initial=_ONE))
        a = [
            [
                sum(comb(k, i) * falling[k - i] * self.a[k][j] for k in range(i, order + 1))
                for j in range(len(row))
            ]
            for i, row in enumerate(self.a)
        ]
        return Recurrence(a, roots, self.step, self.gaps)

    def resonances(self, first: int) -> list[int]:
        """The roots of Q_0 that are integers ≥ first. Each may raise the power of the logarithm by one."""
        return [int(x.p) for x in self.roots if type(x) is fmpq and x >= first and x.q == 1]

    def next_term(self, terms: Sequence[Term]) -> Term:
        """The term that follows `terms`. At a root of Q_0, the components that are free are set to zero."""
        n, total = len(terms), [_ZERO] * len(terms[-1])
        for j in range(1, min(n + 1, len(self.a[0]))):
            term = terms[n - j]
            image = [self.a[-1][j] * c for c in term]
            for k in reversed(range(len(self.a) - 1)):
                image = [
                    (n - j - k) * x + above + self.a[k][j] * c
                    for x, above, c in zip(image, [*image[1:], _ZERO], term, strict=True)
                ]
            for k, x in enumerate(image):
                total[k] = total[k] - x
        free = 0
        for root in self.roots:
            gap = n - root
            if is_zero(gap):
                free += 1
                continue
            above = _ZERO
            for k in reversed(range(len(total))):
                above = total[k] = (total[k] - above) / gap
        return [_ZERO] * free + total

    def series(self, logarithms: int, length: int) -> list[Term]:
        """The first terms of the solution that starts with log^logarithms / logarithms!, in any field."""
        terms = [leading_term(logarithms)]
        while len(terms) < length:
            terms.append(self.next_term(terms))
        return terms[:length]


def leading_term(logarithms: int) -> Term:
    return [_ZERO] * logarithms + [_ONE]


def multipliers(column: Sequence[Number], j: int, first: int) -> Iterator[Number]:
    """Q_j(n − j) for n = first, first + 1, …, given column[k] = a[k][j]; zero while n < j.

    The k-th forward difference of Q_j at 0 is k!·a[k][j], so this takes additions only.
    """
    *differences, highest = map(mul, column, map(factorial, count()))
    while differences and not highest:
        highest = differences.pop()
    values: Iterator[Number] = repeat(highest)
    while differences:
        values = accumulate(values, initial=differences.pop())
    if j > first:
        return chain(repeat(0, j - first), values)
    for _ in range(j, first):
        next(values)
    return values
