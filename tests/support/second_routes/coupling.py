"""Coupling coefficients, term by term from the formulas of DLMF 34.2.4, 34.4.2 and 34.6.2."""

import re
from ast import literal_eval
from functools import cache, partial
from itertools import product
from math import comb, factorial, prod

from flint import acb, arb, fmpq

import oracle
from oracle.arithmetic.number import to_acb
from support.second_routes.common import ball_of, sum_or_zero

_factorial = cache(factorial)


def _factorials(*numbers):
    return prod(_factorial(int(n)) for n in numbers)


def _sign(n):
    return -1 if int(n) % 2 else 1


def _whole(*numbers):
    return all(n.q == 1 and n >= 0 for n in numbers)


def _between(low, high):
    return [low + k for k in range(int((high - low).floor()) + 1)]


def _triangle(a, b, c):
    sides = a + b - c, a - b + c, b + c - a
    return arb(_factorials(*sides)) / _factorials(a + b + c + 1) if _whole(*sides) else 0


def _alternating(top, rising, falling):
    """Σ (−1)ᵏ top(k) / (Π (k − r)! Π (f − k)!), exactly."""
    rising, falling = [*map(int, rising)], [*map(int, falling)]
    low, high = max(rising), min(falling)
    common = _factorials(*(high - r for r in rising), *(f - low for f in falling))
    total = sum(
        _sign(k) * top(k) * (common // _factorials(*(k - r for r in rising), *(f - k for f in falling)))
        for k in range(low, high + 1)
    )
    return arb(total) / common


def _three_j(a, b, c, x, y, z):
    ends = a + x, a - x, b + y, b - y, c + z, c - z
    if x + y + z != 0 or not _whole(*ends, a + b - c, a - b + c, b + c - a):
        return arb(0)
    total = _alternating(lambda k: 1, [0, b - c - x, a - c + y], [a + b - c, a - x, b + y])
    return _sign(a - b - z) * (_triangle(a, b, c) * _factorials(*ends)).sqrt() * total


def _six_j(a, b, c, d, e, f):
    triads = (a, b, c), (a, e, f), (d, b, f), (d, e, c)
    square = prod((_triangle(*triad) for triad in triads), start=arb(1))
    if square.is_zero():
        return square
    sums = a + b + d + e, b + c + e + f, a + c + d + f
    return square.sqrt() * _alternating(lambda k: _factorial(k + 1), map(sum, triads), sums)


def _nine_j(a, b, c, d, e, f, g, h, i):
    return sum(
        _sign(2 * x)
        * (2 * x + 1)
        * _six_j(a, d, g, h, i, x)
        * _six_j(b, e, h, d, x, f)
        * _six_j(c, f, i, x, a, b)
        for x in _between(abs(a - i), a + i)
    )


def _ring(*spins, kind=1):
    n = len(spins) // 3
    j, l, k = spins[:n], spins[n : 2 * n], spins[2 * n :]
    j_next, k_next = (*j[1:], k[0] if kind == 1 else j[0]), (*k[1:], j[0] if kind == 1 else k[0])
    return sum(
        (2 * x + 1)
        * _sign(sum(spins) + (n + kind - 2) * x)
        * prod(_six_j(j[i], k[i], x, k_next[i], j_next[i], l[i]) for i in range(n))
        for x in _between(abs(j[0] - k[0]), j[0] + k[0])
    )


def _gaunt(a, b, c, x, y, z):
    size = arb((2 * a + 1) * (2 * b + 1) * (2 * c + 1)) / (4 * arb.pi())
    return size.sqrt() * _three_j(a, b, c, *[fmpq(0)] * 3) * _three_j(a, b, c, x, y, z)


def _wigner_d(j, m1, m2, beta):
    """Wigner's sum, where the function uses a Jacobi polynomial."""
    if not _whole(j + m1, j - m1, j + m2, j - m2):
        return 0
    sine, cosine = to_acb(beta / 2).sin_cos()
    up, down, shift = int(j + m2), int(j - m1), int(m1 - m2)
    total = sum(
        _sign(k + shift)
        * cosine ** (up + down - 2 * k)
        * sine ** (2 * k + shift)
        / _factorials(up - k, k, down - k, k + shift)
        for k in range(max(0, -shift), min(up, down) + 1)
    )
    return arb(_factorials(j + m1, j - m1, j + m2, j - m2)).sqrt() * total


def _su11_clebsch_gordan(k1, k2, k, n1, n2, n):
    """Raise the lowest vector Σ cᵢ xⁱ yʲ⁻ⁱ n times, where J₊ multiplies by x + y and ‖xⁱ‖² = i! (2k₁)ᵢ."""
    j = k - k1 - k2
    if not _whole(j) or n1 + n2 != n + j:
        return 0
    j, n1, n2, n = map(int, (j, n1, n2, n))

    def norm(label, i):
        return arb(2 * label).rising(i) * _factorial(i)

    lowest = [_sign(i) / (norm(k1, i) * norm(k2, j - i)) for i in range(j + 1)]
    raised = sum(c * comb(n, n1 - i) for i, c in enumerate(lowest[: n1 + 1]))
    return raised * (norm(k1, n1) * norm(k2, n2) / (sum(map(abs, lowest)) * norm(k, n))).sqrt()


def _su11_racah(k1, k2, k12, k3, k, k23):
    """From Clebsch–Gordan coefficients: expand the lowest vector of the first coupling, and take n1 = 0."""
    if not _whole(k12 - k1 - k2, k - k12 - k3, k23 - k2 - k3, k - k1 - k23):
        return 0
    total, j12, j23, zero = k - k1 - k2 - k3, k12 - k1 - k2, k23 - k2 - k3, fmpq(0)
    left = partial(ball_of, oracle.su11_clebsch_gordan)
    overlap = sum(
        left(k1, k2, k12, 0, n2, n2 - j12)
        * left(k12, k3, k, n2 - j12, total - n2, 0)
        * left(k2, k3, k23, n2, total - n2, total - j23)
        for n2 in _between(j12, total)
    )
    return overlap / left(k1, k23, k, zero, total - j23, 0)


def _over_j(b, c, y, z):
    allowed = _whole(b + y, b - y, c + z, c - z)
    return [_three_j(a, b, c, -y - z, y, z) for a in _between(max(abs(b - c), abs(y + z)), b + c) if allowed]


def _over_m(a, b, c, x):
    allowed = _whole(a + x, a - x, a + b - c, a - b + c, b + c - a)
    return [_three_j(a, b, c, x, y, -x - y) for y in _between(max(-b, -c - x), min(b, c - x)) if allowed]


def _six_j_over_j(b, c, d, e, f):
    allowed = _whole(d + b - f, d - b + f, b + f - d, d + e - c, d - e + c, e + c - d)
    return [
        _six_j(a, b, c, d, e, f) for a in _between(max(abs(b - c), abs(e - f)), min(b + c, e + f)) if allowed
    ]


def _clebsch_gordan(a, b, c, x, y, z):
    return _sign(a - b + z) * arb(2 * c + 1).sqrt() * _three_j(a, b, c, x, y, -z)


def _recoupling(first, second, labels, algebra="su2"):
    """Expand the extreme vector of each tree in the product basis, where the function rotates trees."""

    def leaves(tree):
        return sorted(re.findall(r"\d", str(tree)))

    def label(tree):
        return labels["".join(leaves(tree))]

    @cache
    def vector(tree, m):
        if isinstance(tree, int):
            return {((tree, m),): arb(1)}
        a, b, c = map(label, (*tree, tree))
        if algebra == "su2":
            pairs, coefficient = (
                [(x, m - x) for x in _between(max(-a, m - b), min(a, m + b))],
                _clebsch_gordan,
            )
        else:
            pairs = [(x, m + c - a - b - x) for x in _between(fmpq(0), m + c - a - b)]
            coefficient = _su11_clebsch_gordan
        found = {}
        for x, y in pairs:
            weight = coefficient(a, b, c, x, y, m)
            for (i, u), (j, v) in product(vector(tree[0], x).items(), vector(tree[1], y).items()):
                found[tuple(sorted(i + j))] = weight * u * v
        return found

    trees = literal_eval(first), literal_eval(second)
    one, other = (vector(tree, label(tree) if algebra == "su2" else fmpq(0)) for tree in trees)
    return sum_or_zero([u * other.get(state, 0) for state, u in one.items()])


def _tree_jacobi(tree, k, l, x):
    """Van der Jeugt (5.26) at each node, with Gauss's series in x₁/(x₁ + x₂) for the Jacobi polynomial."""
    degrees = map(int, l)

    def rising(a, n):
        return prod((a + i for i in range(n)), start=fmpq(1))

    def node(tree):
        if isinstance(tree, int):
            return k[tree - 1], x[tree - 1], acb(1)
        (k1, x1, left), (k2, x2, right) = map(node, tree)
        m = next(degrees)
        top = 2 * k1 + 2 * k2 + m - 1
        series = sum(
            _sign(m + s) * comb(m, s) * rising(top, s) / rising(2 * k1, s) * x1**s * (x1 + x2) ** (m - s)
            for s in range(m + 1)
        )
        square = rising(2 * k1, m) / (_factorial(m) * rising(2 * k2, m) * rising(top, m))
        return k1 + k2 + m, x1 + x2, left * right * to_acb(series) * arb(square).sqrt()

    return node(literal_eval(tree))[2]


ROUTES = {
    "tree_jacobi": _tree_jacobi,
    "wigner_3j": _three_j,
    "clebsch_gordan": _clebsch_gordan,
    "wigner_6j": _six_j,
    "racah_u": lambda a, b, c, d, e, f: (
        _sign(a + b + d + e) * arb((2 * c + 1) * (2 * f + 1)).sqrt() * _six_j(a, b, c, d, e, f)
    ),
    "racah_w": lambda a, b, c, d, e, f: _sign(a + b + c + d) * _six_j(a, b, e, d, c, f),
    "gaunt": _gaunt,
    "wigner_d": _wigner_d,
    "wigner_9j": _nine_j,
    "wigner_12j": _ring,
    "wigner_15j": _ring,
    "wigner_3j_over_j": _over_j,
    "wigner_3j_over_m": _over_m,
    "wigner_6j_over_j": _six_j_over_j,
    "su11_clebsch_gordan": _su11_clebsch_gordan,
    "su11_racah": _su11_racah,
    "recoupling": _recoupling,
}
