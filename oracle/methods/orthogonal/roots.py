"""All the complex roots of a polynomial, on Arb's root finders."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import combinations
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly

from oracle.arithmetic import limits
from oracle.arithmetic.context import working_precision
from oracle.arithmetic.errors import DomainError, PrecisionError
from oracle.arithmetic.gaussian import Exact
from oracle.arithmetic.lazy import Lazy, Result, enclosure
from oracle.arithmetic.number import UNKNOWN, Ball, is_real, is_zero, to_acb

_FIRST_BITS = 128


def exact_roots(coefficients: Sequence[Exact]) -> tuple[Result, ...]:
    """With their multiplicities, by increasing real part. Real roots of a real polynomial come out real."""
    powers = [k for k, c in enumerate(coefficients) if not is_zero(c)]
    if not powers:
        raise DomainError("the polynomial is identically zero")
    kept = coefficients[powers[0] : powers[-1] + 1]
    limits.require(
        "the degree of a polynomial whose zeros may be complex", len(kept) - 1, limits.ROOTS_DEGREE
    )
    found: list[Result] = [fmpq(0)] * powers[0]
    if all(map(is_real, kept)):
        for factor, multiplicity in fmpq_poly(list(kept)).factor()[1]:  # type: ignore[arg-type]  # they are real
            found += _irreducible_roots(factor) * multiplicity
    else:
        found += isolated_roots(lambda: acb_poly([to_acb(c) for c in kept]), len(kept) - 1)
    return _in_order(found)


def _irreducible_roots(factor: fmpq_poly) -> list[Result]:
    if factor.degree() == 1:
        return [-factor[0] / factor[1]]

    n = factor.degree()
    mean = -factor[n - 1] / (n * factor[n])
    is_symmetric = factor(fmpq_poly([2 * mean, -1])) == factor

    def solve() -> list[acb]:
        found: list[Any] = factor.complex_roots()  # pairs, whatever the stub says
        balls = [ball for ball, _ in found]
        return [_on_axis(ball, balls, mean) for ball in balls] if is_symmetric else balls

    return _tracked(solve)


def _on_axis(ball: acb, balls: list[acb], mean: fmpq) -> acb:
    """Reflection in Re z = mean permutes the roots. A ball whose image meets no other has a fixed one."""
    image = acb(2 * mean - ball.real, ball.imag)
    is_fixed = not any(other is not ball and other.overlaps(image) for other in balls)
    return acb(arb(mean), ball.imag) if is_fixed else ball


def isolated_roots(polynomial: Callable[[], arb_poly | acb_poly], degree: int) -> tuple[Result, ...]:
    """The roots of a polynomial of this degree with ball coefficients. They must be simple."""
    limits.require("the degree of a polynomial whose zeros may be complex", degree, limits.ROOTS_DEGREE)

    def solve() -> list[acb]:
        wanted = ctx.prec
        for bits in (2 * wanted + 4 * degree, 4 * wanted + 16 * degree):
            with working_precision(bits):
                try:
                    balls: list[acb] = acb_poly(polynomial()).roots(tol=arb(2) ** -wanted, maxprec=2 * bits)
                except ValueError:
                    continue
            if len(balls) == degree:
                return balls
        raise PrecisionError("cannot separate the zeros; one may be multiple", UNKNOWN)

    return _in_order(_tracked(solve)) if degree else ()


def _tracked(solve: Callable[[], list[acb]]) -> list[Result]:
    """`solve` puts each root in one ball, in an order that may change with the precision."""

    @cache
    def at(bits: int) -> list[acb]:
        with working_precision(bits):
            return solve()

    def enclose(first: acb) -> Ball:
        # The root in `first` is in a new ball. If only one of them meets `first`, it is that one.
        met = [
            ball for ball in at(max(_FIRST_BITS, 1 << (ctx.prec - 1).bit_length())) if ball.overlaps(first)
        ]
        return met[0] if len(met) == 1 else first

    return [Lazy(partial(enclose, ball)) for ball in at(_FIRST_BITS)]


def _in_order(roots: Sequence[Result]) -> tuple[Result, ...]:
    """By real part. Where the balls do not tell those apart, as for conjugates, by imaginary part.

    A multiple root is one object, repeated. The others get disjoint balls, so real roots are in true order.
    """
    bits = _FIRST_BITS
    while True:
        with working_precision(bits):
            columns = by_real_part(roots)
        pairs = (pair for column in columns for pair in combinations(column, 2))
        if not any(x is not y and acb(a).overlaps(acb(b)) for (a, x), (b, y) in pairs):
            return tuple(x for column in columns for _, x in sorted(column, key=_height))
        bits *= 4
        limits.require("the precision in bits that tells two zeros apart", bits, limits.EXACT_BITS)


def by_real_part(roots: Sequence[Result]) -> list[list[tuple[Ball, Result]]]:
    """The roots with their balls, in groups whose real parts are certainly in increasing order."""
    columns: list[list[tuple[Ball, Result]]] = []
    edge = arb.neg_inf()
    for ball, x in sorted(((enclosure(x), x) for x in roots), key=lambda pair: pair[0].real.lower()):
        if not columns or ball.real.lower() > edge:
            columns.append([])
        columns[-1].append((ball, x))
        edge = max(edge, ball.real.upper())
    return columns


def _height(pair: tuple[Ball, Result]) -> tuple[arb, arb]:
    """Roots that may be real count as real, so that rounding errors do not order them."""
    ball = pair[0]
    return arb(0) if ball.imag.contains(0) else ball.imag.mid(), ball.real.mid()
