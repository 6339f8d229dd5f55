"""The non-stationary Heun equation, from the defining equations of Atai and Langmann.

The products (2.6) are multiplied out or integrated, (3.4) is solved as a system of matrices, and the true
eigenvalue is that of (1.2) in a basis of cosines. A resonance is approached, not resolved.
"""

from math import prod

import numpy as np
from flint import acb, acb_mat, acb_poly, acb_series, arb, arb_mat, ctx, fmpq

from oracle.arithmetic.context import working_precision
from oracle.arithmetic.number import to_acb
from support.second_routes.common import is_moderate, sum_or_zero

_Z = acb_poly([0, 1])


def _duals(g, kappa):
    """λ and the g̃ of (2.7)."""
    lam = (sum(g) - kappa) / 2
    return lam, [lam - x for x in g]


def _normalisation(n, g, kappa):
    return to_acb(
        prod(((n + g[0] + g[1] + k) / (4 * (_duals(g, kappa)[0] + k)) for k in range(n)), start=fmpq(1))
    )


def _expanded(order, width, g, kappa, z):
    """{(ℓ, j): the coefficient of q^ℓ ξ^(j − ℓ) in (2.6)}. Each factor is a series in one s = q^k ξ^±1."""
    lam, dual = _duals(g, kappa)
    length = max(order, width) + 1
    with working_precision(ctx.prec, length):
        minus, plus = acb_series([1, -1]), acb_series([1, 1])
        even, odd = (minus ** to_acb(dual[i]) * plus ** to_acb(dual[j]) for i, j in ((0, 1), (3, 2)))
    gegenbauer = [z * 0, z * 0 + 1]
    for i in range(1, length):
        earlier, last = gegenbauer[-2:]
        gegenbauer.append(z * last * to_acb(2 * (i + lam - 1) / i) - earlier * to_acb((i + 2 * lam - 2) / i))
    factors = [sum(gegenbauer[1 + j] * even[i - j] for j in range(i + 1)) for i in range(length)], odd
    cells = {(0, 0): z * 0 + 1}
    for k, j in [(0, 1), *((k, k + sign) for k in range(1, order + 1) for sign in (1, -1))]:
        for (a, b), c in list(cells.items()):
            for i in range(1, length):
                if (place := (a + i * k, b + i * j))[0] <= order and place[1] <= width:
                    cells[place] = cells.get(place, 0) + c * factors[k % 2][i]
    return cells


def _alpha(n, order, lowest, g, kappa, algorithm):
    """α^(ℓ)(m) as a dict for each ℓ, and the 𝓔^(ℓ). They are right for m ≥ lowest + ℓ."""
    window, strengths = range(lowest, n + order + 1), [x * (x - 1) for x in _duals(g, kappa)[1]]

    def coupling(d, mu):
        """The coefficient of q^d α(m + μ) on the right of (3.4)."""
        if mu == 0 or d % mu or (d == 0 and mu < 0):
            return 0
        first, second = (strengths[3], strengths[2]) if d // mu % 2 else strengths[:2]
        return to_acb(abs(mu) * (first - second if mu % 2 else first + second))

    matrices = []
    for d in range(order + 1):
        band = {mu: coupling(d, mu) for mu in range(-len(window), len(window))}
        matrices.append(acb_mat([[band[j - m] for j in window] for m in window]))
    energies, vectors, home = [to_acb((n + (g[0] + g[1]) / 2) ** 2)], [], n - lowest
    for level in range(order + 1):
        system, right = -matrices[0], acb_mat(len(window), 1)
        for i, m in enumerate(window):
            system[i, i] = to_acb((m - n) * (m + n + g[0] + g[1]) - kappa * level)
        for d in range(1, level + 1):
            right += matrices[d] * vectors[-d] + vectors[-d] * (energies[d] if d < level else 0)
        if level == 0:
            system[home, home] = right[home, 0] = 1
        elif algorithm != "II":  # α(n) is known, and 𝓔 is the unknown in its place
            for i in range(len(window)):
                system[i, home] = -vectors[0][i, 0]
        vectors.append(system.solve(right, nonstop=True, algorithm="lu"))
        if level:
            energies.append(acb(0))
            if algorithm != "II":
                energies[-1], vectors[-1][home, 0] = vectors[-1][home, 0], 0
    return [dict(zip(window, vector.entries(), strict=True)) for vector in vectors], energies


def _series(n, order, g, kappa, algorithm):
    """The 𝒫^(ℓ) of (3.1) and the 𝓔^(ℓ). For "monomial", (3.6) rescales those of Algorithm I."""
    alpha, energies = _alpha(n, order, -order, g, kappa, algorithm)
    cells, rows = _expanded(order, n + order, g, kappa, _Z), []
    for level in range(order + 1):
        terms = (
            f * alpha[level - d].get(j - d, 0) for (d, j), f in cells.items() if d <= level and j <= n + level
        )
        rows.append(sum(terms) * _normalisation(n, g, kappa))
    if algorithm == "monomial":
        with working_precision(ctx.prec, order + 2):
            if rows[0][n].contains(0):
                return [acb_poly([acb("nan")])] * len(rows), [acb("nan")] * len(rows)
            C = rows[0][n] / acb_series([row[n] for row in rows])
            logarithm = C.log()
        rows = [sum(rows[level - d] * C[d] for d in range(level + 1)) for level in range(order + 1)]
        energies = [x - to_acb(kappa) * d * logarithm[d] for d, x in enumerate(energies)]
    return rows, energies


def _formal(compute):
    """Where a denominator may vanish, move g₀ and g₁ a little, at a precision that pays for the poles."""

    def route(n, order, g0, g1, g2, g3, kappa, *rest, algorithm="I", formula=None, **options):
        n, order = int(n), int(order)
        g, steps = [g0, g1, g2, g3], range(-n - order - 6, order + 1)
        gaps = [k * (k + 2 * n + g0 + g1) - kappa * level for k in steps if k for level in range(order + 1)]
        gaps += [x + k for k in range(n) for x in (_duals(g, kappa)[0], n + g0 + g1)]
        bits, nudge = ctx.prec, fmpq(1, 2 ** (2 * ctx.prec // 3))
        if any(gap == 0 for gap in gaps):
            g, bits = [g0 + nudge, g1 + nudge, g2, g3], min(4 * bits, bits + 2000)
        with working_precision(bits):
            return compute(n, order, g, kappa, algorithm, *rest, **options)

    return route


def _energies(n, order, g, kappa, algorithm):
    if algorithm == "monomial":
        return _series(n, order, g, kappa, algorithm)[1]
    return _alpha(n, order, n - order, g, kappa, algorithm)[1]


def _one_alpha(n, order, g, kappa, algorithm, m):
    return _alpha(n, order, min(n, int(m)) - order, g, kappa, algorithm)[0][order].get(int(m), 0)


def _polynomial(n, order, g, kappa, algorithm):
    row = _series(n, order, g, kappa, algorithm)[0][order]
    return [row[k] for k in range(n + order + 1)]


def _basis_coefficient(m, order, *args):
    *g, kappa, z = args
    return _expanded(int(order), int(m + order), g, kappa, to_acb(z)).get((int(order), int(m + order)), 0)


def _nome_powers(q):
    """1, q², q⁴, … while they matter."""
    square = to_acb(q * q)
    count = 1 if q == 0 else 2 + int(ctx.prec / -float(abs(square).log_base(2).mid()))
    return [square**k for k in range(count)]


def _basis(m, *args):
    """(2.10) by the trapezoidal rule. For these q, a product Π(1 − uq²ᵏ) has a phase below π."""
    *g, kappa, q, z = args
    (lam, dual), nome = _duals(g, kappa), to_acb(q)
    w = (1j * to_acb(z).acos()).exp()
    rho = abs(w).max(1 / abs(w))
    if not (is_moderate(q, nome * rho, high=0.7) and is_moderate(*g, kappa)):
        return None
    ratio = (abs(nome) * rho).max(arb(1) / 16).sqrt()
    nodes, euler = int(m) + 40 + int(ctx.prec / -float(ratio.log_base(2).mid())), [acb(1)]
    for power in _nome_powers(q):  # Euler's series for that product
        euler.append(-euler[-1] * power / (1 - power * nome * nome))
    factors = [(1, dual[0]), (-1, dual[1]), (w, -lam), (1 / w, -lam)]
    factors = [(c, c * nome * nome, to_acb(x)) for c, x in factors]
    factors += [(-nome, -nome, to_acb(dual[2])), (nome, nome, to_acb(dual[3]))]
    product, terms = acb_poly(euler), []
    for k in range(nodes):
        xi = (ratio / rho).mid() * acb(fmpq(2 * k, nodes)).exp_pi_i()
        logarithm = sum(x * (product(a * xi).log() + product(b / xi).log()) for a, b, x in factors)
        terms.append(logarithm.exp() / xi ** int(m))
    return sum_or_zero(terms) / nodes


def _closed_form(n, *args):
    value = _basis(n, *args)
    return None if value is None else value * _normalisation(int(n), args[:4], args[4])


def _eigenvalue(n, g0, g1, g2, g3, q):
    """With ψ = sin(x/2)^g₀ cos(x/2)^g₁ Σ cₖ cos kx. Inverse iteration refines a value from NumPy."""
    if not (is_moderate(q, high=0.45) and is_moderate(g0, g1, g2, g3, high=8)):
        return None
    size = int(n) + 16 + (int(ctx.prec / 2 / -float(arb(abs(q)).log())) if q else 0)
    s0, s1, s2, s3 = (x * (x - 1) for x in (g0, g1, g2, g3))
    potential = [arb(0)]  # Σ g(g − 1)(℘ + η₁/π), less its value at q = 0, is Σ potential[|μ|] exp(iμx)
    for mu in range(1, 2 * size):
        sign, power = (-1) ** mu, arb(q) ** mu
        potential.append(-mu * power * (power * (s0 + sign * s1) + sign * s2 + s3) / (1 - power * power))
    drift = arb(g0 + g1), arb(g0 - g1)

    def entry(j, k):
        value = potential[abs(j - k)] + potential[j + k] + (2 * k * drift[(k - j) % 2] if j < k else 0)
        return (value if j else value / 2) + ((k + drift[0] / 2) ** 2 if j == k else 0)

    rows = [[entry(j, k) for k in range(size)] for j in range(size)]
    shift = float(np.sort(np.linalg.eigvals(np.array(rows, dtype=float)).real)[int(n)]) + 2**-36
    identity = arb_mat(size, size, 1)
    inverse = (arb_mat(rows) - identity * shift).solve(identity, algorithm="approx")
    vector = arb_mat([[arb(k + 2).log()] for k in range(size)])
    for _ in range(ctx.prec // 8):
        before, vector = vector, (inverse * vector).mid()
    return sum_or_zero(
        [arb(shift), (vector.transpose() * before)[0, 0] / (vector.transpose() * vector)[0, 0]]
    )


def _scale(omega1):
    return acb(1) if omega1 is None else acb.pi() / to_acb(omega1)


def _shifted(eigenvalue, g, kappa, q, omega1):
    """(1.5) and (A.5)."""
    if eigenvalue is None or not is_moderate(q, high=0.9):
        return None
    lambert = sum(2 * x / (1 - x) ** 2 for x in _nome_powers(q)[1:])
    strength = to_acb(sum(x * (x - 1) for x in g))
    return (
        sum_or_zero([eigenvalue, -strength / 12, (strength + to_acb(kappa * kappa)) * lambert])
        * _scale(omega1) ** 2
    )


def _energy(n, *args, omega1=None):
    return _shifted(_eigenvalue(n, *args), args[:4], 0, args[4], omega1)


def _truncated_energy(n, order, g, kappa, algorithm, q, omega1=None):
    return _shifted(acb_poly(_energies(n, order, g, kappa, algorithm))(to_acb(q)), g, kappa, q, omega1)


def _truncated_psi(n, order, g, kappa, algorithm, q, x, omega1=None):
    """(1.5), with Jacobi's triple products a factor at a time."""
    if not is_moderate(q, high=0.7):
        return None
    x, nome, g_balls = to_acb(x) * _scale(omega1), to_acb(q), [*map(to_acb, g)]
    rows, turn = _series(n, order, g, kappa, algorithm)[0], (1j * x).exp()
    value = acb_poly([row(x.cos()) for row in rows])(nome) * _scale(omega1).sqrt()
    value *= (x / 2).sin() ** g_balls[0] * (x / 2).cos() ** g_balls[1]
    if not is_moderate(turn, low=1e-6, high=1e6):
        return None
    for power in _nome_powers(q):
        even, odd = power * nome * nome, power * nome
        for exponent, c in zip(g_balls, (even, -even, -odd, odd), strict=True):
            value *= (exponent * ((1 - even).log() + (1 - c * turn).log() + (1 - c / turn).log())).exp()
    return value


_ROUTES = {
    "eigenvalue_coefficient": _formal(lambda *args: _energies(*args)[-1]),
    "eigenvalue_coefficients": _formal(_energies),
    "alpha": lambda n, order, m, *args, **options: _formal(_one_alpha)(n, order, *args, m, **options),
    "basis_coefficient": _basis_coefficient,
    "coefficient": _formal(lambda *args: acb_poly(_polynomial(*args[:-1]))(to_acb(args[-1]))),
    "z_coefficients": _formal(_polynomial),
    "basis": _basis,
    "closed_form": _closed_form,
    "eigenvalue": _eigenvalue,
    "energy": _energy,
    "truncated_energy": _formal(_truncated_energy),
    "truncated_psi": _formal(_truncated_psi),
}
ROUTES = {f"elliptic_jacobi_{name}": route for name, route in _ROUTES.items()}
