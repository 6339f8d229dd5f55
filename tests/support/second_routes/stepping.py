"""Taylor steps in floating point. An equation is (p₀, p₁, p₂) in p₂y″ + p₁y′ + p₀y = 0."""

from itertools import pairwise

from flint import acb, acb_poly, arb, ctx

from oracle.arithmetic.number import to_acb


def taylor_step(equation, centre, step, start, exponent=0):
    """(y, y′) at centre + step, from `start`: (y, y′), or (c,) at a regular singular point.

    There y starts as c·((z − centre)/step)^exponent.
    """
    bands = [
        (order, power - order, c / step**order)
        for order, p in enumerate(equation)
        for power, c in enumerate(p(acb_poly([centre, step])).coeffs())
        if not c.contains(0)
    ]
    lowest = min(shift for _, shift, _ in bands)
    weights = {}  # of the term that lies so far back, as a polynomial in its index
    index = acb_poly([exponent, 1])
    for order, shift, c in bands:
        weights[shift - lowest] = (
            weights.get(shift - lowest, 0) + (index**0, index, index * (index - 1))[order] * c
        )
    lead = weights.pop(0)
    terms, quiet = [y * step**k for k, y in enumerate(start)], 0
    small = sum(map(abs, terms)) * arb(2) ** -ctx.prec
    while quiet <= 8:
        n = len(terms)
        rest = sum(weight(n - back) * terms[n - back] for back, weight in weights.items() if back <= n)
        terms.append((-rest / lead(n)).mid())
        quiet = 0 if abs(terms[-1]) > small else quiet + 1
    return sum(terms).mid(), (sum((exponent + k) * t for k, t in enumerate(terms)) / step).mid()


def walk(equation, singular, path, state, longest=1):
    for here, end in pairwise(point.mid() for point in path):
        while not (left := (end - here).mid()).is_zero():
            gaps = [abs(here - s) / 3 for s in singular if not (here - s).is_zero()]
            reach = min([arb(longest), *(gap.mid() for gap in gaps)])
            ahead = (here + left * reach / abs(left)).mid() if abs(left) > reach else end
            here, state = ahead, taylor_step(equation, here, (ahead - here).mid(), state)
    return state


def clear_turn(z, singular, side="ccw"):
    """The angle from z to the middle of its sector between the rays of the singular points, all exact."""
    angles = [to_acb(s / z).arg().mid() for s in singular if s != 0]
    behind = [x for x in angles if x < 0 or (x == 0 and side == "ccw")]
    ahead = [x for x in angles if x > 0 or (x == 0 and side == "cw")]
    return (max([arb(-1), *behind]) + min([arb(1), *ahead])) / 2


def turned(z, angle):
    return z * acb(0, angle).exp()
