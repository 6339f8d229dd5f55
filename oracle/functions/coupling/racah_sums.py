"""The 3j and 6j symbols as √(a ratio of factorials) × an integer, which is summed exactly.

So every zero is recognised, accidental or not. Spins and projections are doubled, to make them integers.
"""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpz

from oracle.arithmetic.lazy import Result
from oracle.arithmetic.number import factorial
from oracle.functions.coupling.factorial_roots import Factorials, factorial_root

Triad = tuple[int, int, int]
_LEAF = 32


def is_triad(a: int, b: int, c: int) -> bool:
    return abs(a - b) <= c <= a + b and (a + b + c) % 2 == 0


def is_projection(j: int, m: int) -> bool:
    return abs(m) <= j and (j + m) % 2 == 0


def sign(n: int) -> int:
    return -1 if n % 2 else 1


def ratio_sum(p: Sequence[int], q: Sequence[int], terms: Sequence[fmpz] | None = None) -> tuple[fmpz, fmpz]:
    """Σₖ terms[k] Π_{i<k} p[i]/q[i] as a numerator and a denominator. The terms default to 1.

    Binary splitting, as `terminating_sum` does in any field, but faster for using Python integers at the
    leaves.

    >>> ratio_sum([1, 1, 1], [1, 2, 3])
    (15, 6)
    """

    def split(start: int, stop: int) -> tuple[fmpz, fmpz, fmpz]:
        if stop - start > _LEAF:
            middle = (start + stop) // 2
            p_left, q_left, left = split(start, middle)
            p_right, q_right, right = split(middle, stop)
            is_last = stop == len(p)  # nothing follows, so the product of the p is not needed
            return p_left if is_last else p_left * p_right, q_left * q_right, left * q_right + p_left * right
        bottom = 1
        total: fmpz | int = 0
        for i in range(stop - 1, start - 1, -1):
            bottom *= q[i]
            total = total * p[i] + (bottom if terms is None else terms[i] * bottom)
        return fmpz(prod(p[start:stop])), fmpz(bottom), fmpz(total)

    _, denominator, numerator = split(0, len(p))
    return numerator, denominator


class RacahSum(NamedTuple):
    """An integer, as the factorials of the first term of a sum times numerator/denominator."""

    first: Factorials
    numerator: fmpz
    denominator: fmpz

    def integer(self) -> fmpz:
        top = prod(map(factorial, self.first.top), start=self.numerator)
        return top // prod(map(factorial, self.first.bottom), start=self.denominator)


def _excesses(a: int, b: int, c: int) -> list[int]:
    half = (a + b + c) // 2
    return [half - a, half - b, half - c]


def triangles(triads: Sequence[Triad]) -> Factorials:
    """Π Δ², with the Δ of Van der Jeugt (3.20)."""
    return Factorials([n for triad in triads for n in _excesses(*triad)], [sum(t) // 2 + 1 for t in triads])


def three_j_square(j1: int, j2: int, j3: int, m1: int, m2: int, m3: int) -> Factorials:
    """The square of the 3j symbol over `three_j_sum`."""
    projections = [(j + m) // 2 for j, m in ((j1, m1), (j1, -m1), (j2, m2), (j2, -m2), (j3, m3), (j3, -m3))]
    return Factorials(projections, [*_excesses(j1, j2, j3), (j1 + j2 + j3) // 2 + 1])


def three_j_sum(j1: int, j2: int, j3: int, m1: int, m2: int, m3: int) -> RacahSum:
    """Van der Jeugt (3.19) as a sum of products of three binomials, with the phase of (3.28)."""
    b1, b2 = (j2 - j3 - m1) // 2, (j1 - j3 + m2) // 2
    a1, a2, a3 = (j1 + j2 - j3) // 2, (j1 - m1) // 2, (j2 + m2) // 2
    low, high = max(0, b1, b2), min(a1, a2, a3)
    numerator, denominator = ratio_sum(
        [(k - a1) * (k - a2) * (k - a3) for k in range(low, high + 1)],
        [k * (k - b1) * (k - b2) for k in range(low + 1, high + 2)],
    )
    first = Factorials(_excesses(j1, j2, j3), [low, low - b1, low - b2, a1 - low, a2 - low, a3 - low])
    return RacahSum(first, sign(low + (j1 - j2 - m3) // 2) * numerator, denominator)


def six_j_triads(a: int, b: int, c: int, d: int, e: int, f: int) -> tuple[Triad, ...]:
    return (a, b, c), (a, e, f), (d, b, f), (d, e, c)


def six_j_sum(a: int, b: int, c: int, d: int, e: int, f: int) -> RacahSum:
    """The sum in Van der Jeugt (4.24). Each term is k + 1 times a multinomial coefficient."""
    b1, b2, b3, b4 = (a + b + c) // 2, (a + e + f) // 2, (d + b + f) // 2, (d + e + c) // 2
    a1, a2, a3 = (a + b + d + e) // 2, (b + c + e + f) // 2, (a + c + d + f) // 2
    low, high = max(b1, b2, b3, b4), min(a1, a2, a3)
    numerator, denominator = ratio_sum(
        [(k + 2) * (k - a1) * ((k - a2) * (k - a3)) for k in range(low, high + 1)],
        [(k - b1) * (k - b2) * ((k - b3) * (k - b4)) for k in range(low + 1, high + 2)],
    )
    first = Factorials([low + 1], [low - b1, low - b2, low - b3, low - b4, a1 - low, a2 - low, a3 - low])
    return RacahSum(first, sign(low) * numerator, denominator)


def _scaled(square: Factorials, total: RacahSum, phase: int, dimensions: Sequence[int]) -> Result:
    """(−1)^phase √(square × Π (2j + 1)) × total, over the doubled spins in `dimensions`."""
    if dimensions:
        square = Factorials([*square.top, *(j + 1 for j in dimensions)], [*square.bottom, *dimensions])
    return factorial_root(square, total.first, sign(phase) * total.numerator, total.denominator)


def three_j(spins: Triad, projections: Triad, phase: int = 0, dimensions: Sequence[int] = ()) -> Result:
    """The 3j symbol times (−1)^phase √Π(2j + 1), over j in `dimensions`."""
    if sum(projections) or not is_triad(*spins) or not all(map(is_projection, spins, projections)):
        return fmpq(0)
    return _scaled(three_j_square(*spins, *projections), three_j_sum(*spins, *projections), phase, dimensions)


def six_j(spins: Sequence[int], phase: int = 0, dimensions: Sequence[int] = ()) -> Result:
    """The 6j symbol times (−1)^phase √Π(2j + 1), over j in `dimensions`."""
    triads = six_j_triads(*spins)
    if not all(is_triad(*triad) for triad in triads):
        return fmpq(0)
    return _scaled(triangles(triads), six_j_sum(*spins), phase, dimensions)


def racah_coefficient(a: int, b: int, c: int, d: int, e: int, f: int) -> Result:
    """U of Van der Jeugt (4.12)."""
    return six_j((a, b, c, d, e, f), (a + b + d + e) // 2, (c, f))
