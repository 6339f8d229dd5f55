"""Equations of order two at an irregular singular point, with no Borel transform.

The series of w′/w comes from Riccati's equation. It starts each solution far out, in the direction where that
solution is recessive, and Taylor steps bring it in.
"""

from functools import partial
from itertools import pairwise, product

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq

from oracle.arithmetic.context import working_precision
from oracle.arithmetic.inputs import exact
from oracle.arithmetic.number import to_acb
from support.second_routes.common import in_order, is_moderate, sum_or_zero
from support.second_routes.frobenius import confluent_chart, quotient, wronskian
from support.second_routes.integrals import hyperterminant
from support.second_routes.stepping import clear_turn, turned, walk


def _rates(p):
    """Those that are Gaussian integers come out exactly, so that a phase of π is not mistaken for −π."""
    characteristic = acb_poly([to_acb(row[-1]) if len(row) == len(p[-1]) else 0 for row in p])
    roots = [x.mid() for x in characteristic.roots(tol=arb(2) ** (16 - ctx.prec), maxprec=4 * ctx.prec)]
    whole = [acb(round(float(x.real)), round(float(x.imag))) for x in roots]
    return in_order([n if characteristic(n).is_zero() else x for n, x in zip(whole, roots, strict=True)])


class Equation:
    def __init__(self, p, singular, rates):
        self.polynomials, self.singular, self.rates = (
            [acb_poly([*map(to_acb, row)]) for row in p],
            singular,
            rates,
        )
        self.gap = abs(rates[0] - rates[1])

    def riccati(self, k, length):
        """u = λ + μ/z + …, from p₂(u′ + u²) + p₁u + p₀ = 0."""
        degree = self.polynomials[2].degree()
        p0, p1, p2 = ([p[degree - i] for i in range(degree + 1)] for p in self.polynomials)
        u, second = [self.rates[k]], [self.rates[k] ** 2]  # `second` is u′ + u²
        for n in range(1, length):
            second.append(sum(u[i] * u[n - i] for i in range(1, n)) - (n - 1) * u[n - 1])
            u.append(acb(0))
            rest = sum(p2[i] * second[n - i] + p1[i] * u[n - i] for i in range(min(n, degree) + 1))
            u[n] = (-(rest + (p0[n] if n <= degree else 0)) / (2 * p2[0] * u[0] + p1[0])).mid()
            second[n] += 2 * u[0] * u[n]
        return u

    def coefficients(self, k, terms):
        logarithm = [0, *(-c / n for n, c in enumerate(self.riccati(k, terms + 1)[2:], 1))]
        with working_precision(ctx.prec, terms + 1):
            series = acb_series(logarithm).exp()
        return [series[s] for s in range(terms)]

    def solution(self, k, recessive, z, phase):
        """(w, w′) at z with this phase, for the solution that is recessive at the phase `recessive`."""
        radius = max(abs(to_acb(x)).mid() for x in (z, 1, *(2 * s for s in self.singular)))
        speed = max(abs(x).mid() for x in self.rates)
        if not (is_moderate(speed * radius, high=60) and is_moderate(self.gap, low=0.05)) or not is_moderate(
            *(z - s for s in (0, *self.singular)), low=0.02, high=1000
        ):
            return None
        u, far = self.riccati(k, 2 * ctx.prec // 3), (ctx.prec * 0.6 / self.gap).max(radius)
        while any(abs(u[n]) > far**n * arb(2) ** (-3 * ctx.prec // 4) for n in range(len(u) - 3, len(u))):
            far *= 1.25
        start = turned(far, recessive).mid()
        logarithm = u[0] * start + u[1] * (start.log().real + acb(0, recessive))
        w = (logarithm - acb_poly([0, *(c / n for n, c in enumerate(u[2:], 1))])(1 / start)).exp()
        end = phase + clear_turn(z, self.singular)
        sides = 1 + int(float(abs(end - recessive).mid()))
        arc = [turned(radius, recessive + (end - recessive) * j / sides) for j in range(sides + 1)]
        path = [start, *arc, turned(abs(to_acb(z)), end), to_acb(z)]
        state = w, w * acb_poly(u)(1 / start)
        return walk(self.polynomials, [*map(to_acb, self.singular)], path, state, (12 / speed).mid())

    def multiplier(self, j, k):
        """Olde Daalhuis (4.22) at one point."""
        theta = (self.rates[j] - self.rates[k]).arg()
        z = exact(complex(turned(arb(5), arb.pi() - theta)))
        phase = arb.pi() - theta + (-turned(to_acb(z), theta)).arg()
        turns = [(k, 0), (k, 2), (j, 1)]
        after, before, other = (self.solution(i, n * arb.pi() - theta, z, phase) for i, n in turns)
        return other and sum_or_zero([after[0], -before[0]]) / other[0]


def _equation(p):
    """The campaign draws p₂ of degree one."""
    constant, slope = p[2]
    return Equation(p, [-constant / fmpq(slope)], _rates(p))


def _exponents(p):
    return [_equation(p).riccati(k, 2) for k in (0, 1)]


def _solution(derivative, p, k, eta, z):
    equation, k, eta = _equation(p), int(k), arb(eta)
    theta = (equation.rates[1 - k] - equation.rates[k]).arg()
    turns = ((eta - theta) / (2 * arb.pi())).mid().floor()
    phase = arb.pi() - eta + (-turned(to_acb(z), eta)).arg()
    found = equation.solution(k, -theta - 2 * arb.pi() * turns, z, phase)
    return found and found[derivative]


def _confluent(index, q, alpha, gamma, delta, epsilon, z):
    if not is_moderate(q, alpha / epsilon, gamma, delta):
        return None
    p = [[-q, alpha], [-gamma, gamma + delta - epsilon, epsilon], [0, -1, 1]]
    equation = Equation(p, [fmpq(0), fmpq(1)], [acb(0), to_acb(-epsilon)])
    recessive = to_acb((-1 if index == 1 else 1) / epsilon).arg()
    return equation.solution(int(index) - 1, recessive, z, to_acb(z).arg())


def _confluent_connection(start, end, *args):
    def basis(point):
        if point == "inf":
            return wronskian([_confluent(index, *args) for index in (1, 2)])
        return confluent_chart(point, *args).basis()

    return [[1, 0], [0, 1]] if start == end else quotient(basis(end), basis(start))


def _truncation(p, k, level, z):
    """Olde Daalhuis (4.23) and (4.38), by listing every chain of λ's."""
    rates, size = _rates(p), abs(to_acb(z))

    def chains(steps):
        every = ((int(k), *rest) for rest in product(range(len(rates)), repeat=steps))
        return [chain for chain in every if all(i != j for i, j in pairwise(chain))]

    def length(chain):
        return sum((abs(rates[i] - rates[j]) for i, j in pairwise(chain)), arb(0)).mid()

    alpha = min(map(length, chains(int(level) + 1)))
    rows = [
        [*chain, int(((alpha - length(chain)) * size + fmpq(1, 10**9)).mid().floor().unique_fmpz())]
        for steps in range(int(level) + 1)
        for chain in chains(steps)
    ]
    return [row for row in rows if row[-1] > 0 or len(row) == 2]


def _approximation(p, k, level, z):
    """Olde Daalhuis (4.27), (4.30) and (4.32), with every ingredient from the routes here."""
    equation, counts, k = _equation(p), [row[-1] for row in _truncation(p, k, level, z)], int(k)
    if sum(counts[1:]) > 60 or sum(counts[2:]) > 4:
        return None
    (rate, mu), (other_rate, other_mu) = (equation.riccati(i, 2) for i in (k, 1 - k))
    at, sigma, shift = to_acb(z), exact(other_rate - rate), exact((other_mu - mu).mid())
    found, weight = acb_poly(equation.coefficients(k, counts[0]))(1 / at), at ** (1 - counts[0])
    for depth, count in enumerate(counts[1:], 1):
        j = (k + depth) % 2
        if (multiplier := equation.multiplier(j, 1 - j)) is None:
            return None
        weight *= multiplier / (2j * acb.pi())
        for s, a in enumerate(equation.coefficients(j, 0 if weight.is_zero() else count)):
            M = (
                [counts[0] - s + shift]
                if depth == 1
                else [counts[0] - counts[1] + 1 + shift, counts[1] - s - shift]
            )
            if (F := hyperterminant(M, [sigma, -sigma][:depth], z)) is None:
                return None
            found += weight * a * F
    return (rate * at).exp() * at**mu * found


ROUTES = {
    "irregular_exponents": _exponents,
    "irregular_coefficients": lambda p, k, terms: _equation(p).coefficients(int(k), int(terms)),
    "irregular_solution": partial(_solution, 0),
    "irregular_solution_prime": partial(_solution, 1),
    "stokes_multiplier": lambda p, j, k: _equation(p).multiplier(int(j), int(k)),
    "heun_c_infinity": lambda *args: (found := _confluent(*args)) and found[0],
    "heun_c_infinity_prime": lambda *args: (found := _confluent(*args)) and found[1],
    "heun_c_connection": _confluent_connection,
    "optimal_truncation": _truncation,
    "hyperasymptotic_approximation": _approximation,
}
