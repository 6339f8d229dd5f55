"""An integral along a segment or a ray: Arb's rule where the integrand is analytic, and the ends apart."""

from itertools import count, pairwise
from typing import Any

from flint import acb, arb, ctx, fmpq

from oracle.arithmetic.errors import DomainError
from oracle.arithmetic.number import UNKNOWN, Ball, Number, to_acb
from oracle.methods.quadrature.analytic import AnalyticBall
from oracle.methods.quadrature.ends import End, Integrand, end_piece
from oracle.methods.quadrature.germ import Unbounded

# The integrand may lose this many bits to cancellation before the quadrature chases its rounding errors.
SPARE_BITS = 32
_SCAN_DEPTH = 60
_SCAN_BOXES = 5_000
# Off centre, so that the halves of an odd or a periodic integrand do not vanish.
_SPLIT = fmpq(7, 16)
_WIDE = 2.0**-30  # beyond this radius, `AnalyticBall` gives the better enclosure


class NoEnclosure(Exception):
    """The integral could not be bounded. The message says where."""


def _sample(f: Integrand, x: acb, analytic: bool) -> acb:
    """f on a ball. If `analytic`, it is finite only if f is proved analytic there, as Arb's rule demands."""
    try:
        if not analytic and x.rad() < _WIDE:
            return to_acb(f(x.real if x.imag.is_zero() else x))
        value = f(AnalyticBall(x))
        return value.values() if isinstance(value, AnalyticBall) else to_acb(value)
    except (Unbounded, DomainError, ZeroDivisionError):
        return UNKNOWN


def _is_analytic(f: Integrand, low: fmpq, high: fmpq) -> bool:
    """Whether f is analytic in a thin box around [low, high]."""
    half = arb((high - low) / 2)
    return _sample(f, acb(arb(low).union(arb(high)), arb(0, (half / 64).upper())), True).is_finite()


def _require_analytic(f: Integrand, low: fmpq, high: fmpq) -> None:
    """This comes before any quadrature. Arb would spend a long time closing in on a singularity."""
    pending, boxes = [(low, high, 0)], 0
    while pending:
        (left, right, depth), boxes = pending.pop(), boxes + 1
        if not _is_analytic(f, left, right):
            if depth > _SCAN_DEPTH or boxes > _SCAN_BOXES:
                raise NoEnclosure("the integrand has a singularity or a branch cut on or very near the path")
            pending += [(left, (left + right) / 2, depth + 1), ((left + right) / 2, right, depth + 1)]


def _regular(f: Integrand, low: fmpq, high: fmpq, tolerance: arb) -> acb:
    """The integral over a range that has passed `_require_analytic`."""
    goal = arb(2) ** (SPARE_BITS - ctx.prec)
    raised: list[BaseException] = []
    most, calls = 500 * ctx.prec, count(1)

    def sample(x: acb, analytic: bool) -> acb:
        # No exception, not even Ctrl-C, can pass through Arb. Zeros make it finish at once.
        try:
            if not raised and next(calls) >= most:
                raise NoEnclosure("the integrand oscillates or varies too much along the path")
            return acb(0) if raised else _sample(f, x, analytic)
        except BaseException as error:
            raised.append(error)
            return acb(0)

    value = acb.integral(sample, acb(low), acb(high), rel_tol=goal, abs_tol=tolerance, eval_limit=2 * most)
    if raised:
        raise raised[0]
    return value


def _tolerance(f: Integrand, points: list[fmpq]) -> arb:
    """A goal for the absolute error, from the size of x·f(x) at a few points. It affects tightness only."""
    sizes, errors = [], []
    for point in points:
        try:
            sizes.append(abs(to_acb(f(arb(point) * arb(2).log()))) * point)
        except DomainError as error:
            errors.append(error)
    if not sizes:
        raise errors[0]
    size = max((size.upper() for size in sizes if size.is_finite() and not size.is_zero()), default=arb(1))
    return size * arb(2) ** (SPARE_BITS - ctx.prec)


def _end(f: Integrand, tolerance: arb, *, may_be_regular: bool = True) -> End:
    if may_be_regular and _is_analytic(f, fmpq(-1, 2**20), fmpq(1, 2**20)):
        return End(fmpq(0), acb)
    try:
        return end_piece(f, tolerance)
    except Unbounded:
        raise NoEnclosure(
            "at one end, the integrand cannot be shown to behave like a power or to decay exponentially"
        ) from None


def _real_if_possible(f: Integrand, pieces: list[acb]) -> list[Ball]:
    """f is analytic along the whole path, so it is real there if it is real on some interval of it."""
    sample = _sample(f, acb(arb(arb(2).log().mid() / 2, 2.0**-40)), False)
    is_real = sample.is_finite() and sample.imag.is_zero()
    return [piece.real if is_real else piece for piece in pieces]


def segment(f: Integrand, start: Number, stop: Number) -> list[Ball]:
    """Pieces that add up to the integral of f from `start` to `stop`."""
    length = stop - start

    def forward(u: Any) -> Any:
        return f(start + length * u) * length

    def backward(u: Any) -> Any:
        return f(stop - length * u) * length

    tolerance = _tolerance(forward, [fmpq(k, 5) for k in range(1, 8)])
    halves = [(forward, _end(forward, tolerance), _SPLIT), (backward, _end(backward, tolerance), 1 - _SPLIT)]
    for half, end, reach in halves:
        _require_analytic(half, end.width, reach)
    pieces = []
    for half, end, reach in halves:
        pieces += [end.enclose(), _regular(half, end.width, reach, tolerance)]
    return _real_if_possible(forward, pieces)


def ray(f: Integrand, start: Number, direction: Number) -> list[Ball]:
    """Pieces that add up to the integral of f along start + direction·t for t > 0."""

    def near(t: Any) -> Any:
        return f(start + direction * t) * direction

    tolerance = _tolerance(near, [fmpq(2) ** k for k in range(-6, 9)])
    first = _end(near, tolerance)
    last = _end(lambda u: near(1 / u) / (u * u), tolerance, may_be_regular=False)
    stops = [first.width, fmpq(1)]
    while stops[-1] * last.width < 1:
        stops.append(min(16 * stops[-1], 1 / last.width))
    for low, high in pairwise(stops):
        _require_analytic(near, low, high)
    middle = [_regular(near, low, high, tolerance) for low, high in pairwise(stops)]
    return _real_if_possible(near, [first.enclose(), *middle, last.enclose()])
