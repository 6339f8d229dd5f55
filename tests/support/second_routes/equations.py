"""Solutions of differential equations, by Taylor steps in floating point or by central differences."""

from functools import partial
from itertools import pairwise

import mpmath
from flint import acb, acb_poly, arb, ctx, fmpq

import oracle
from oracle.arithmetic.context import working_precision
from oracle.arithmetic.gaussian import gaussian, parts
from oracle.arithmetic.number import is_real, to_acb
from support.second_routes.common import ball_of, by_mpmath

# An equation is (p₀, p₁, p₂) in p₂y″ + p₁y′ + p₀y = 0.

_Z = acb_poly([0, 1])


def _general(a, q, alpha, beta, gamma, delta):
    epsilon = alpha + beta - gamma - delta + 1
    middle = gamma * (_Z - 1) * (_Z - a) + delta * _Z * (_Z - a) + epsilon * _Z * (_Z - 1)
    return (alpha * beta * _Z - q, middle, _Z * (_Z - 1) * (_Z - a)), [0, 1, a]


def _confluent(q, alpha, gamma, delta, epsilon):
    return (alpha * _Z - q, gamma * (_Z - 1) + delta * _Z + epsilon * _Z * (_Z - 1), _Z * (_Z - 1)), [0, 1]


def _reduced(power, q, alpha, gamma, delta, epsilon):
    return (alpha * _Z - q, acb_poly([gamma, delta, epsilon]), _Z**power), [0] * bool(power)


def _maple_d(alpha, beta, gamma, delta):
    ends = _Z * _Z - 1
    middle = ends * acb_poly([-alpha, -2, -alpha, 2])
    return (acb_poly([delta, 2 * alpha + gamma, beta]), middle, ends**3), [1, -1]


def _taylor_step(equation, centre, step, start):
    """(y, y′) at centre + step, from `start`: (y, y′), or (y,) at a regular singular point."""
    bands = [
        (order, power - order, c / step**order)
        for order, p in enumerate(equation)
        for power, c in enumerate(p(acb_poly([centre, step])).coeffs())
        if not c.is_zero()
    ]
    terms, small, quiet = [y * step**k for k, y in enumerate(start)], arb(2) ** -ctx.prec, 0
    while quiet <= 8:
        n, lead, rest = len(terms), acb(0), acb(0)
        for order, shift, c in bands:
            if (k := n - len(start) - shift) >= 0:
                weight = c * (1, k, k * (k - 1))[order]
                lead, rest = (lead + weight, rest) if k == n else (lead, rest + weight * terms[k])
        terms.append((-rest / lead).mid())
        quiet = 0 if abs(terms[-1]) > small * (abs(terms[0]) + abs(terms[1])) else quiet + 1
    return sum(terms).mid(), (sum(k * t for k, t in enumerate(terms)) / step).mid()


def _walk(equation, singular, path, state):
    for here, end in pairwise(path):
        while not (left := (end - here).mid()).is_zero():
            gaps = [abs(here - s) / 3 for s in singular if not (here - s).is_zero()]
            reach = min([arb(1), *(gap.mid() for gap in gaps)])
            ahead = (here + left * reach / abs(left)).mid() if abs(left) > reach else end
            here, state = ahead, _taylor_step(equation, here, (ahead - here).mid(), state)
    return state


def _heun(build, origin, start, derivative):
    def route(*args, side="ccw"):
        equation, singular = build(*map(to_acb, args[:-1]))
        z, (real, imag) = to_acb(args[-1]).mid(), parts(args[-1])
        if z == origin or not all(acb(s).imag.is_zero() and abs(z - s) > 0.05 for s in singular):
            return None
        is_above = imag > 0 if imag else (real > 0) == (side == "ccw")
        bend = ((origin + z) / 2 + acb(0, 1 if is_above else -1) * abs(z - origin) / 3).mid()
        return _walk(equation, singular, [acb(origin), bend, z], [*map(acb, start)])[derivative]

    return route


def _heun_local(name, build, skipped, derivative):
    """From the function's own value and derivative half a unit further from the real axis."""

    def route(*args, **options):
        *parameters, z = args
        equation, singular = build(*map(to_acb, parameters[skipped:]))
        imag = parts(z)[1]
        if abs(imag) < fmpq(1, 20) or not all(acb(s).imag.is_zero() for s in singular):
            return None
        far = z + gaussian(fmpq(0), imag / abs(imag) / 2)
        state = [ball_of(getattr(oracle, name + end), *parameters, far, **options) for end in ("", "_prime")]
        return _walk(equation, singular, [to_acb(far).mid(), to_acb(z).mid()], state)[derivative]

    return route


def _maple_c(alpha, beta, gamma, delta, eta):
    q = ((beta + 1) * alpha - (gamma + 1) * beta - gamma) / 2 - eta
    return _confluent(q, delta + alpha * (beta + gamma + 2) / 2, beta + 1, gamma + 1, alpha)


def _maple_b(alpha, beta, gamma, delta):
    return _reduced(1, ((1 + alpha) * beta + delta) / 2, gamma - alpha - 2, 1 + alpha, -beta, -2)


# Solutions of other equations, from central differences: y = −(p₂y″ + p₁y′)/p₀.


def _by_differences(name, coefficients, *, has_cuts=False):
    def route(*args, **options):
        *parameters, z = args
        if has_cuts and (is_real(z) or not all(isinstance(x, str) or is_real(x) for x in parameters)):
            return None
        h = fmpq(1, 2 ** (ctx.prec * 2 // 3))
        with working_precision(2 * ctx.prec):
            p0, p1, p2 = coefficients(*parameters, to_acb(z), **options)
            if acb(p0).contains(0):
                return None
            left, middle, right = (
                ball_of(getattr(oracle, name), *parameters, z + k * h, **options) for k in (-1, 0, 1)
            )
            return -(p2 * (left - 2 * middle + right) / h**2 + p1 * (right - left) / (2 * h)) / p0

    return route


def _item(function, index, *args, **options):
    return acb(function(*args, **options, digits=ctx.dps)[int(index)].ball)


def _lame(n, nu, species, k2, z):
    sn = by_mpmath(lambda m, z: mpmath.ellipfun("sn", z, m=m))(k2, z)
    return _item(oracle.lame_eigenvalues, nu, n, species, k2) - to_acb(n * (n + 1) * k2) * sn * sn, 0, 1


def _whittaker_hill(n, nu, species, ell, z):
    A, ell = _item(oracle.whittaker_hill_eigenvalues, nu, n, species, ell), to_acb(ell)
    return A - (n + 1) * ell * (2 * z).cos() + ell * ell / 8 * (4 * z).cos(), 0, 1


def _periodic_heun(n, nu, K3, K0, z, **signs):
    K1 = _item(oracle.periodic_heun_eigenvalues, nu, n, K3, K0, **signs)
    defaults = oracle.periodic_heun.__signature__.parameters
    eps0, eps_inf = (signs.get(name, defaults[name].default) for name in ("eps0", "eps_inf"))
    K2 = -to_acb(K3 * K3) / 4 - 2 * eps_inf * (n + 1 + eps0 * to_acb(-K0).sqrt())
    return acb_poly([to_acb(K0), K1, K2, to_acb(K3), -1])(z.exp()), 0, 1


def _kummer(label, a, b, c, x):
    return -to_acb(a * b), to_acb(c) - to_acb(a + b + 1) * x, x * (1 - x)


def _heun_solution(label, *args):
    return [p(args[-1]) for p in _general(*map(to_acb, args[:-1]))[0]]


def _heun_polynomial(family, n, m, parameters, z):
    q = _item(oracle.heun_eigenvalues, m, family, n, parameters)
    if family == "g":
        equation, _ = _general(to_acb(parameters[0]), q, to_acb(-n), *map(to_acb, parameters[1:]))
    else:
        build = _confluent if family == "c" else partial(_reduced, 1)
        equation, _ = build(q, to_acb(-n * parameters[2]), *map(to_acb, parameters))
    return [p(z) for p in equation]


_HEUN = {
    "heun_g": (_general, 0, [1]),
    "heun_c": (_confluent, 0, [1]),
    "heun_d": (partial(_reduced, 2), 1, [1, 0]),
    "heun_b": (partial(_reduced, 1), 0, [1]),
    "heun_t": (partial(_reduced, 0), 0, [1, 0]),
    "maple_heun_c": (_maple_c, 0, [1]),
    "maple_heun_d": (_maple_d, 0, [1, 0]),
    "maple_heun_b": (_maple_b, 0, [1]),
    "maple_heun_t": (lambda alpha, beta, gamma: _reduced(0, -alpha, beta - 3, -gamma, 0, -3), 0, [1, 0]),
}
_LOCAL = {
    "heun_local": (_general, 2),
    "heun_c_local": (_confluent, 2),
    "heun_b_local": (partial(_reduced, 1), 1),
}
_ENDINGS = list(enumerate(["", "_prime"]))


ROUTES = {
    "lame": _by_differences("lame", _lame),
    "whittaker_hill": _by_differences("whittaker_hill", _whittaker_hill),
    "periodic_heun": _by_differences("periodic_heun", _periodic_heun),
    "heun_polynomial": _by_differences("heun_polynomial", _heun_polynomial),
    "kummer_solution": _by_differences("kummer_solution", _kummer, has_cuts=True),
    "heun_solution": _by_differences("heun_solution", _heun_solution, has_cuts=True),
    **{name + end: _heun(*how, k) for name, how in _HEUN.items() for k, end in _ENDINGS},
    **{name + end: _heun_local(name, *how, k) for name, how in _LOCAL.items() for k, end in _ENDINGS},
}
