"""Local solutions of the Heun equations: Frobenius's series in the local variable w, and then Taylor steps.

The functions move each point to 0 by a change of parameters. Here the equation itself is rewritten in w.
"""

from functools import partial
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb, fmpq

import oracle
from oracle.arithmetic.gaussian import gaussian, parts
from oracle.arithmetic.number import integer_value, to_acb
from support.second_routes.common import ball_of, is_moderate
from support.second_routes.equations import confluent, general, reduced
from support.second_routes.stepping import clear_turn, taylor_step, turned, walk

_W, _ZERO, _ONE = acb_poly([0, 1]), fmpq(0), fmpq(1)


class Chart(NamedTuple):
    """A singular point at w = 0. All but the equation is exact."""

    equation: tuple
    others: list  # the other finite singular points
    exponents: tuple
    w: object  # at z
    slope: object  # dw/dz there

    def is_easy(self):
        sizes = [1, *self.others]
        return is_moderate(*sizes, self.w, low=0.01) and is_moderate(
            *(self.w - s for s in self.others), low=0.02, high=80
        )

    def way_out(self, side):
        """From well inside the disc of convergence to w, across no cut."""
        w = to_acb(self.w)
        radius = min(abs(to_acb(s)).mid() for s in (1, *self.others)) / 3
        if abs(w) < radius:
            return [w]
        bend = turned(w, clear_turn(self.w, self.others, side))
        return [bend * radius / abs(w), bend, w]

    def carry(self, path, state):
        return walk(self.equation, [0, *map(to_acb, self.others)], path, state, longest=4)

    def solution(self, index, side):
        """(y, dy/dz); None if it may have a logarithm."""
        exponent = self.exponents[index]
        gap = integer_value(self.exponents[1 - index] - exponent)
        if not (self.is_easy() and is_moderate(*self.exponents)) or (gap is not None and gap >= 1 - index):
            return None
        path, w, exponent = self.way_out(side), to_acb(self.w), to_acb(exponent)
        first = (exponent * (w.log() + (path[0] / w).log())).exp()
        y, slope = self.carry(path, taylor_step(self.equation, 0, path[0].mid(), [first], exponent))
        return y, slope * to_acb(self.slope)

    def basis(self, side="ccw"):
        return wronskian([self.solution(index, side) for index in (0, 1)])


def wronskian(solutions):
    return None if None in solutions else acb_mat([*map(list, solutions)]).transpose()


def quotient(bottom, top):
    return None if bottom is None or top is None else bottom.solve(top, algorithm="approx").tolist()


def _affine(equation, singular, origin, unit, exponent, z):
    """z = origin + unit·w."""
    line = acb_poly([to_acb(origin), to_acb(unit)])
    moved = [p(line) * to_acb(unit) ** -order for order, p in enumerate(equation)]
    others = [(s - origin) / unit for s in singular if s != origin]
    return Chart(moved, others, (_ZERO, 1 - exponent), (z - origin) / unit, 1 / unit)


def general_chart(point, a, q, alpha, beta, gamma, delta, z):
    equation, _ = general(*map(to_acb, (a, q, alpha, beta, gamma, delta)))
    if point == "inf":
        p0, p1, p2 = (acb_poly([p[k] for k in range(order + 1, -1, -1)]) for order, p in enumerate(equation))
        return Chart(
            (p0, _W * (2 * p2 - p1), _W * _W * p2), [_ONE, 1 / a], (alpha, beta), 1 / z, -1 / (z * z)
        )
    epsilon = alpha + beta - gamma - delta + 1
    place = {"0": (_ZERO, _ONE, gamma), "1": (_ONE, -_ONE, delta), "a": (a, 1 - a, epsilon)}[point]
    return _affine(equation, [_ZERO, _ONE, a], *place, z)


def confluent_chart(point, q, alpha, gamma, delta, epsilon, z):
    equation, _ = confluent(*map(to_acb, (q, alpha, gamma, delta, epsilon)))
    return _affine(
        equation, [_ZERO, _ONE], *((_ZERO, _ONE, gamma) if point == "0" else (_ONE, -_ONE, delta)), z
    )


def _biconfluent_chart(q, alpha, gamma, delta, epsilon, z):
    equation, _ = reduced(1, *map(to_acb, (q, alpha, gamma, delta, epsilon)))
    return _affine(equation, [], _ZERO, _ONE, gamma, z)


def _local(name, chart, build, places, derivative):
    def from_afar(*args, **options):
        """From the function's own value and derivative half a unit further from the real axis."""
        *parameters, z = args
        equation, singular = build(*map(to_acb, parameters[places + 1 :]))
        imag = parts(z)[1]
        if abs(imag) < fmpq(1, 20) or not all(acb(s).imag.is_zero() for s in singular):
            return None
        far = z + gaussian(_ZERO, imag / abs(imag) / 2)
        state = [ball_of(getattr(oracle, name + end), *parameters, far, **options) for end in ("", "_prime")]
        return walk(equation, singular, [to_acb(far), to_acb(z)], state)

    def route(*args, **options):
        local = chart(*args[:places], *args[places + 1 :])
        found = local.solution(int(args[places]) - 1, options.get("side", "ccw")) or from_afar(
            *args, **options
        )
        return found and found[derivative]

    return route


def _connection(start, end, *args, side="ccw"):
    if start == end:
        return [[1, 0], [0, 1]]
    return quotient(general_chart(end, *args).basis(side), general_chart(start, *args).basis(side))


def _monodromy(around, basis, *args, side="ccw"):
    """Carry the basis in toward the point, and then once around it."""
    chart, at_z = general_chart(around, *args), general_chart(basis, *args).basis(side)
    if at_z is None or not chart.is_easy():
        return None
    if around == basis:
        first, second = ((2 * to_acb(x)).exp_pi_i() for x in chart.exponents)
        return [[first, 0], [0, second]]
    path = chart.way_out(side)[::-1]
    loop = [turned(path[-1], k * arb.pi() / 3) for k in range(6)] + [path[-1]]
    before = [chart.carry(path, (y, slope / to_acb(chart.slope))) for y, slope in at_z.transpose().tolist()]
    return quotient(wronskian(before), wronskian([chart.carry(loop, state) for state in before]))


_LOCAL = {
    "heun_local": (general_chart, general, 1),
    "heun_c_local": (confluent_chart, confluent, 1),
    "heun_b_local": (_biconfluent_chart, partial(reduced, 1), 0),
}
ROUTES = {
    "heun_connection": _connection,
    "heun_monodromy": _monodromy,
    **{
        name + end: _local(name, *how, k)
        for name, how in _LOCAL.items()
        for k, end in enumerate(["", "_prime"])
    },
}
