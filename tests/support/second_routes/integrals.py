"""Hyperterminants and the expansions of integrals, by quadrature and from the definitions."""

from itertools import pairwise
from math import factorial, log

import mpmath
from flint import acb, acb_poly, acb_series, arb, ctx, fmpq, fmpq_poly

from oracle.arithmetic.context import working_precision
from oracle.arithmetic.gaussian import parts
from oracle.arithmetic.number import to_acb
from support.second_routes.common import by_mpmath, integral, is_moderate


def _stieltjes(M, logarithm):
    """∫ e^−v v^(M−1)/(x + v) dv, as a function of log x. Beyond a phase of ±π it has passed a pole."""
    with working_precision(ctx.prec + 64 + 3 * int(min(float(abs(logarithm.exp()).mid()), ctx.prec))):
        x = logarithm.mid().exp()
        value = M.gamma() * x.exp() * x.expint(M)
        if abs(logarithm.imag) > arb.pi():
            half_turn = acb.pi() * (1j if logarithm.imag > 0 else -1j)
            value -= 2 * half_turn * (x + (M - 1) * (logarithm - half_turn)).exp()
    return value.mid()


def _level_two(M0, M1, x, y):
    """The inner integral in closed form, and the outer by a double-exponential rule that avoids −x."""
    log_y = to_acb(y).log() - (2j * acb.pi() if parts(y)[1] == 0 and y < 0 else 0)
    x = to_acb(x)
    phase = float(x.arg().mid())
    ray = acb(0, phase / 4 + phase / 256)
    step, terms = 6 / (ctx.prec + 2 * float(abs(M0 + M1).mid())), []
    low, high = -log(ctx.prec / float((M0.real - 1).mid())), log(ctx.prec + 6 * float(abs(M0).mid()))
    for k in range(int(low / step), int(high / step)):
        shrink = (-k * arb(step)).exp()
        log_t = ray + k * arb(step) - shrink
        t = log_t.exp()
        terms.append((M0 * log_t - t).exp() * (1 + shrink) * _stieltjes(M1, log_y + log_t) / (x + t))
    return sum(terms).mid() * step


def hyperterminant(M, sigma, z):
    """With tⱼ = −τⱼ/σⱼ. Level one is mpmath's exponential integral."""
    if not M:
        return 1
    x, orders = sigma[0] * z, [to_acb(m).mid() for m in M]
    if len(M) == 2:
        is_easy = x == 0 or is_moderate(x, low=0.01, high=1e6)
        value = _level_two(*orders, x, -sigma[1] / sigma[0]) if is_easy and orders[0].real > 1.2 else None
    else:
        value = by_mpmath(lambda m, x: mpmath.gamma(m) * mpmath.exp(x) * mpmath.expint(m, x))(M[0], x)
    for m, rate in zip(orders, sigma, strict=True):
        value = value and value * m.exp_pi_i() * to_acb(rate) ** (1 - m)
    return value


def _local_approximation(terms, z):
    """Add up the geometric series of each level, and transform each power of t."""
    polynomial, factor = fmpq_poly(), fmpq_poly([1])
    for centre, count in zip((0, 1, 3), terms, strict=False):
        for _ in range(int(count)):
            polynomial += factor / (1 + centre)
            factor *= fmpq_poly([centre, -1]) / (1 + centre)
    return sum((c * factorial(n) / z ** (n + 1) for n, c in enumerate(polynomial.coeffs())), fmpq(0))


def _local_bound(terms, z):
    """By quadrature in u = t·Re z, between the points where the polynomial changes its sign."""
    rate, (N0, N1, N2) = arb(parts(z)[0]), [*map(int, terms), 0, 0][:3]
    end = arb(ctx.prec + 4 * (N0 + N1 + N2))

    def integrand(u):
        t = u / rate
        return (-u).exp() * u**N0 * ((1 - t) / 2) ** N1 * ((3 - t) / 4) ** N2

    ends = [0, *(c * rate for c in (1, 3) if c * rate < end), end]
    return sum(abs(integral(integrand, a, b)) for a, b in pairwise(ends)) / rate ** (N0 + 1)


def _saddle_coefficient(h, g, t, s):
    """Revert v = √(h(t) − h(t + u)), and apply Watson's lemma. The function takes a residue."""
    h, g = (acb_poly([*map(to_acb, p)])(acb_poly([to_acb(t), 1])) for p in (h, g))
    with working_precision(ctx.prec, 2 * int(s) + 2):
        root = (acb_series(h.coeffs()[2:]) / h[2]).sqrt() * (-h[2]).sqrt()
        u = acb_series([0, *root.coeffs()]).reversion()
        return (acb_series(g.coeffs())(u) * u.derivative())[2 * int(s)] * arb(s + fmpq(1, 2)).gamma()


ROUTES = {
    "hyperterminant": hyperterminant,
    "local_hyperasymptotic_approximation": _local_approximation,
    "local_hyperasymptotic_bound": _local_bound,
    "saddle_coefficient": _saddle_coefficient,
}
