"""A chain of short chords that can be deformed into a given segment without meeting a singular point.

The chain is chosen by midpoint arithmetic, and then `is_homotopic` certifies it.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations, pairwise, product
from math import inf, log2

from flint import acb, arb, ctx, fmpq, fmpz

from oracle.arithmetic import limits
from oracle.arithmetic.context import working_precision
from oracle.arithmetic.gaussian import Exact, I, denominator, gaussian, height, parts, squared_modulus
from oracle.arithmetic.number import Number, real_sign, to_acb, to_ball
from oracle.methods.ode.equation import same

# The side on which a path passes a singular point that lies on it, as seen in the direction of travel.
LEFT, RIGHT = 1, -1
_SHORT_BITS = 256
_NEAR_BITS = 24  # to which a short point matches an end that is not short
_SEARCH_BITS = 8_000  # the precision from which a search for simpler vertices pays
_RATIO = 0.5  # of a step to the radius of convergence
_LEAVING = 0.6  # the same, from a singular start, where a term is cheaper
_WIDEST = 0.64  # the same, for a step that saves another


def is_short(x: Number) -> bool:
    """Whether a point is exact and cheap enough to be the end of a chord that is summed in integers."""
    return isinstance(x, Exact) and height(x) <= _SHORT_BITS


def magnitude(x: arb) -> int:
    """An integer e with 2^(e−1) ≤ |mid x| < 2^e."""
    mantissa, exponent = x.mid().man_exp()
    return int(mantissa.bit_length() + exponent)


def rounded(z: acb, exponent: int) -> Exact:
    """The multiple of 2^exponent that is nearest to the midpoint of z."""
    unit = fmpq(2) ** exponent
    found = []
    for part in (z.real, z.imag):
        mantissa, power = part.mid().man_exp()
        shift = int(power) - exponent
        found.append(unit * (mantissa << shift if shift >= 0 else ((mantissa >> (-shift - 1)) + 1) >> 1))
    return gaussian(*found)


def chain(points: Sequence[Number], start: Number, end: Number, side: int) -> list[Number] | None:
    """Vertices from `start` to `end` past the singular `points`; None if balls leave the way in doubt.

    A chord reaches about half way to the nearest singular point: from its midpoint, or from an end that is
    itself singular. An ordinary end that is not short is joined to a short point very near it.
    """
    others, singular = [], [False, False]
    for point in points:
        if same(point, start):
            singular[0] = True
        elif same(point, end):
            singular[1] = True
        else:
            others.append(point)
    span, offsets = to_ball(end - start), [to_ball(point - start) for point in others]
    length = span.abs_upper()
    if not singular[1] and (singular[0] or is_short(start)):
        reach = length / _WIDEST
        if length.is_finite() and all(offset.abs_lower() > reach for offset in offsets):
            if is_short(end) or length > 2 * span.abs_lower():
                return [start, end]
            near = start + rounded(acb(span), magnitude(length) - _NEAR_BITS)
            return [start, end] if same(near, end) else [start, near, end]
    gaps = [span, *offsets, *(to_ball(end - point) for point in others)]
    sizes = [gap.abs_lower() for gap in gaps]
    if not all(gap.is_finite() and size > 0 for gap, size in zip(gaps, sizes, strict=True)):
        return None
    sizes += [size for x, y in combinations(others, 2) if (size := to_ball(x - y).abs_lower()) > 0]
    spread = magnitude(max(*sizes, to_ball(start).abs_upper() + length) / min(sizes))
    limits.require("the ratio of two distances between points, in bits", spread, limits.PATH_STEPS)
    # The side of the segment on which each point lies, from the inputs if balls do not tell; 0 if in doubt.
    sides = []
    for point, offset in zip(others, offsets, strict=True):
        across = (offset / span).imag
        sign = real_sign((point - start) / (end - start) * -I if across.contains(0) else across)
        sides.append(-side if sign == 0 else sign or 0)
    is_costly = ctx.prec >= _SEARCH_BITS and points and all(map(is_short, (start, end, *points)))
    with working_precision(64 + spread):
        first, last, obstacles = to_acb(start), to_acb(end), list(map(to_acb, others))
        direction = to_acb(end - start)
        for corners in _routes([((x - first) / direction).mid() for x in obstacles], sides):
            route = [x.mid() for x in (first, *(first + direction * x for x in corners), last)]
            inner = _walk(route, [x.mid() for x in obstacles], singular, spread)
            if inner is None:
                continue
            for index, x in ((0, start), (1, end)):
                if not (singular[index] or is_short(x)):
                    nearest = min((route[-index] - y).abs_upper() for y in (*obstacles, route[index - 1]))
                    exponent = magnitude(nearest) - _NEAR_BITS
                    near = rounded(route[-index], exponent)
                    inner.insert(index * len(inner), near + fmpq(2) ** exponent if same(near, x) else near)
            vertices = [start, *inner, end]
            for choice in (_cheapest(vertices, points), vertices) if is_costly else (vertices,):
                vertices = [start, *(y for x, y in pairwise(choice) if not same(x, y))]
                if is_homotopic(vertices, others, sides, singular):
                    return vertices
    return None


def is_homotopic(
    vertices: Sequence[Number], points: Sequence[Number], sides: Sequence[int], singular: Sequence[bool]
) -> bool:
    """Whether the chain is certainly equivalent to the segment between its ends.

    Cut the plane from each point away from the segment, at right angles to it; for side 0, both ways. What is
    left is simply connected. A chord misses a cut if both ends are before it, beyond it, or behind its start.
    A chain that stays between its singular ends does not wind about them.
    """
    turn = 1 / to_acb(vertices[-1] - vertices[0])
    balls = [to_acb(x) for x in vertices]
    for point, side in zip(map(to_acb, points), sides, strict=True):
        seen = [(x - point) * turn for x in balls]
        marks = [(x.real < 0, x.real > 0, x.imag * side < 0) for x in seen]
        if not all((x[0] and y[0]) or (x[1] and y[1]) or (x[2] and y[2]) for x, y in pairwise(marks)):
            return False
    return (not singular[0] or all(((x - balls[0]) * turn).real > 0 for x in balls[1:])) and (
        not singular[1] or all(((x - balls[-1]) * turn).real < 0 for x in balls[:-1])
    )


def _routes(points: Sequence[acb], sides: Sequence[int]) -> Iterator[list[acb]]:
    """The corners of polygons that may stand for the segment [0, 1], from the boldest to the safest."""
    near = []
    for point, side in zip(points, sides, strict=True):
        x = point.real
        if abs(point.imag) < min(x, 1 - x) * 0.8:
            near.append((min(2 * x, arb(0.5)) if 2 * x < 1 else max(2 * x - 1, arb(0.5)), side))
    if len({side for _, side in near}) == 1:
        # All that is in the way lies on one side, so swing wide on the other.
        corners: list[acb] = []
        for x, side in sorted(near):
            rise = min(x, 1 - x) / 2
            if not corners or x - corners[-1].real > 2 * rise:
                corners.append(acb(x, -side * rise).mid())
        yield corners
    for lift in (0.5, 0.125, 2**-8):
        yield _detours(points, sides, lift)


def _detours(points: Sequence[acb], sides: Sequence[int], lift: float) -> list[acb]:
    """Corners that take the segment [0, 1] clear of the points that are close to it."""
    corners: list[acb] = []
    for point, side in sorted(zip(points, sides, strict=True), key=lambda item: abs(item[0].imag)):
        x, y = point.real, abs(point.imag)
        room = min(x, (1 - x).mid())
        if not 4 * y < room or any(2 * abs(x - corner.real) < abs(corner.imag) for corner in corners):
            continue
        opposite = (abs(other - x).mid() for other, its in zip(points, sides, strict=True) if its != side)
        rise = lift * min([room, *opposite])
        corners.append(acb(x, -side * rise if rise > y else 0).mid())
    return sorted(corners, key=lambda x: x.real) if any(x.imag != 0 for x in corners) else []


def _walk(
    route: list[acb], obstacles: list[acb], singular: Sequence[bool], spread: int
) -> list[Number] | None:
    """Short points near the polygon `route`, without its ends; None if it runs into an obstacle."""
    ends = [route[0], route[-1]]
    scale = abs(ends[1] - ends[0]).mid()
    obstacles = obstacles + [x for x, is_singular in zip(ends, singular, strict=True) if is_singular]
    stops, goal = [], route[-1]
    for index in (0, -1):
        if singular[index]:
            here, towards = ends[index], route[1 if index == 0 else -2]
            reach = min((abs(x - here).mid() for x in obstacles if x is not here), default=scale) * (
                _RATIO if index else _LEAVING
            )
            share = (reach / abs(towards - here)).mid()
            route[index] = (here + (towards - here) * min(share, arb(0.75))).mid()
    here = route[0]
    if singular[0]:
        stops.append(here)
    for corner in route[1:]:
        while (left := abs(corner - here).mid()) > 0 and magnitude(left) > magnitude(scale) - spread - 32:
            heading = (corner - here) / left
            seen = [(x - here) / heading for x in obstacles]
            reach = _stride(seen, _RATIO, left)
            if not reach > 0 or magnitude(reach) < magnitude(scale) - spread - 24:
                return None
            is_last = left < 2 * reach and _stride(seen, _WIDEST, left) is left
            here = corner if is_last else (here + heading * reach).mid()
            stops.append(here)
            limits.require("the number of steps", len(stops), limits.PATH_STEPS)
    route[0], route[-1] = ends
    if stops and stops[-1] is goal:
        stops.pop()
    return [rounded(x, magnitude(min([scale, *(abs(x - y).mid() for y in obstacles)])) - 4) for x in stops]


def _stride(points: Sequence[acb], ratio: float, most: arb) -> arb:
    """The longest chord [0, 2h], up to `most`, with h ≤ ratio·|x − h| for each of the points."""
    slack = arb(ratio**-2 - 1)
    scale = 2 / slack
    for point in points:
        x, size = point.real, abs(point)
        most = min(most, (((x * x + slack * size * size).sqrt() - x) * scale).mid())
    return most


def _cheapest(vertices: Sequence[Exact], points: Sequence[Exact]) -> list[Exact]:
    """The chain with its inner vertices moved to simple numbers nearby, wherever that saves work."""
    best = [(0.0, [vertices[0]])]
    for choices in [*(_simple_neighbours(x, points) for x in vertices[1:-1]), vertices[-1:]]:
        extended = ([(cost + _work(way[-1], y, points), way) for cost, way in best] for y in choices)
        cheapest = (min(options, key=lambda option: option[0]) for options in extended)
        best = [(cost, [*way, y]) for (cost, way), y in zip(cheapest, choices, strict=True)]
    return best[0][1] if best[0][0] < inf else list(vertices)


def _simple_neighbours(x: Exact, points: Sequence[Exact]) -> list[Exact]:
    """x, and the corners of its cell in three grids that are fine beside its distance to the points."""
    top = magnitude(min(to_ball(x - point).abs_upper() for point in points))
    found = [x]
    for unit in (fmpq(2) ** (top - k) for k in (1, 2, 3)):
        sides = ([(part / unit).floor() * unit, (part / unit).ceil() * unit] for part in parts(x))
        found += [gaussian(*corner) for corner in product(*sides)]
    return list(dict.fromkeys(found))


def _work(x: Exact, y: Exact, points: Sequence[Exact]) -> float:
    """About the bits of all the integers in the exact series for a chord, for each bit of precision."""
    centre, step = (x, y - x) if x in points else (y, x - y) if y in points else ((x + y) / 2, (y - x) / 2)
    if centre in points and centre not in (x, y):
        return inf
    ratios = [step / (point - centre) for point in points if point != centre]
    largest = max([fmpq(1, 16), *map(squared_modulus, ratios)])
    if largest > fmpq(3, 5):
        return inf
    # Beside a fixed cost, each term brings a factor in Z[i] whose norm is about the common denominator.
    bits = 24 + reduce(fmpz.lcm, map(denominator, ratios), fmpz(1)).bit_length() / 2
    return bits / -log2(float(largest)) * (0.5 if centre in points else 1)
