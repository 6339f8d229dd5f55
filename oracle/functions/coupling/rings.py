"""The 9j, 12j and 15j symbols: single sums of products of 6j symbols that close into a ring.

Every spin is doubled.
"""

from collections.abc import Sequence
from math import prod
from typing import Any

from flint import fmpq

from oracle.arithmetic import limits
from oracle.arithmetic.lazy import Result
from oracle.functions.arguments import Either, Kind, Spin
from oracle.functions.coupling.factorial_roots import factorial_root
from oracle.functions.coupling.families import coupled_with, six_j_sums
from oracle.functions.coupling.racah_sums import is_triad, ratio_sum, sign, triangles
from oracle.functions.coupling.wigner import spins, triads
from oracle.functions.declaration import declare


def _ring(
    j: Sequence[int], l: Sequence[int], k: Sequence[int], *, twisted: bool, phase: int, turns: int
) -> Result:
    """Σₓ (2x + 1) (−1)^(phase + turns·x) Πᵢ {jᵢ kᵢ x; kᵢ₊₁ jᵢ₊₁ lᵢ}.

    After the last (j, k) comes the first, or if `twisted` the first with j and k exchanged. Each triad
    (jᵢ, kᵢ, x) occurs in two 6j symbols, so its Δ is squared and the sum is rational.
    """
    pairs = list(zip(j, k, strict=True))
    following = [*pairs[1:], pairs[0][::-1] if twisted else pairs[0]]
    links = [(a, b, link, d, c) for (a, b), link, (c, d) in zip(pairs, l, following, strict=True)]
    fixed = [triad for a, b, link, d, c in links for triad in ((link, a, c), (link, b, d))]
    points = coupled_with(*pairs)
    if not points or not all(is_triad(*triad) for triad in fixed):
        return fmpq(0)
    families = (six_j_sums(points, *link) for link in links)
    terms = [prod(sums, start=x + 1) for x, *sums in zip(points, *families, strict=True)]
    # Δ²(a, b, x) over Δ²(a, b, x − 1) is (x² − (a − b)²)/((a + b + 1)² − x²). The last ratio is not used.
    squares = [x * x for x in points[1:]]
    p, q = [sign(turns)] * len(squares), [1] * len(squares)
    for a, b in pairs:
        low, high = (a - b) ** 2, (a + b + 2) ** 2
        p = [factor * (square - low) for factor, square in zip(p, squares, strict=True)]
        q = [factor * (high - square) for factor, square in zip(q, squares, strict=True)]
    numerator, denominator = ratio_sum([*p, 1], [*q, 1], terms)
    first = triangles([(a, b, points[0]) for a, b in pairs])
    return factorial_root(
        triangles(fixed), first, sign((phase + turns * points[0]) // 2) * numerator, denominator
    )


@declare(
    spins(9, Spin((0, 30), limit=limits.SPIN_9J)),
    latex=r"\begin{Bmatrix}<j1> & <j2> & <j3> \\ <j4> & <j5> & <j6> \\ <j7> & <j8> & <j9>\end{Bmatrix}",
    triads=triads("123", "456", "789", "147", "258", "369"),
)
def wigner_9j(j1: int, j2: int, j3: int, j4: int, j5: int, j6: int, j7: int, j8: int, j9: int) -> Result:
    """Wigner 9j symbol, row by row.

    A sum of products of three 6j symbols, DLMF 34.6.2. It is zero unless each row and column is a triad.
    """
    return _ring((j1, j4, j6), (j7, j5, j3), (j9, j8, j2), twisted=True, phase=0, turns=2)


def _symbol(j: Sequence[int], l: Sequence[int], k: Sequence[int], kind: int) -> Result:
    return _ring(j, l, k, twisted=kind == 1, phase=sum((*j, *l, *k)), turns=len(j) + kind - 2)


def _properties(n: int) -> dict[str, Any]:
    """The declaration of the 3nj symbols of the first and second kind."""
    spin = Spin((0, 12), limit=limits.SPIN_9J)
    arguments: dict[str, Kind] = spins(n, spin, "j") | spins(n, spin, "l") | spins(n, spin, "k")
    rows = (" & ".join(f"<{letter}{i + 1}>" for i in range(n)) for letter in "jlk")
    chain = [*spins(n, spin, "j"), *spins(n, spin, "k"), "j1"]
    return {
        "arguments": arguments,
        "latex": r"\begin{Bmatrix}" + r" \\ ".join(rows) + r"\end{Bmatrix}",
        "triads": [(chain[i], f"l{i % n + 1}", chain[i + 1]) for i in range(2 * n)],
        "options": {"kind": Either((1, 2))},
    }


# fmt: off
@declare(**_properties(4))
def wigner_12j(
    j1: int, j2: int, j3: int, j4: int,
    l1: int, l2: int, l3: int, l4: int,
    k1: int, k2: int, k3: int, k4: int,
    *, kind: int = 1,
) -> Result:
    """12j symbol of the first or second kind, row by row.

    With n = 4 and R the sum of all the spins, the first kind is
    Σₓ (2x + 1) (−1)^(R + (n − 1)x) {j1 k1 x; k2 j2 l1} {j2 k2 x; k3 j3 l2} … {jn kn x; j1 k1 ln}.
    The second kind has the sign (−1)^(R + nx) and the last factor {jn kn x; k1 j1 ln}.
    """
    return _symbol((j1, j2, j3, j4), (l1, l2, l3, l4), (k1, k2, k3, k4), kind)


@declare(**_properties(5))
def wigner_15j(
    j1: int, j2: int, j3: int, j4: int, j5: int,
    l1: int, l2: int, l3: int, l4: int, l5: int,
    k1: int, k2: int, k3: int, k4: int, k5: int,
    *, kind: int = 1,
) -> Result:
    """15j symbol of the first or second kind, row by row.

    The sums of `wigner_12j`, with n = 5. For the other kinds, see `recoupling`.
    """
    return _symbol((j1, j2, j3, j4, j5), (l1, l2, l3, l4, l5), (k1, k2, k3, k4, k5), kind)
# fmt: on
