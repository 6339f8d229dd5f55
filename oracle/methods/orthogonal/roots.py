"""All the complex roots of a polynomial, on Arb's root finders."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly

from oracle.arithmetic import limits
from oracle.arithmetic.context import working_precision
from oracle.arithmetic.errors import DomainError, PrecisionError
from oracle.arithmetic.gaussian import Exact, parts
from oracle.arithmetic.lazy import Lazy, Result, enclosure
from oracle.arithmetic.number import UNKNOWN, Ball, is_real, is_zero, to_acb
from oracle.methods.ordering import Ordering, mirror_of

_FIRST_BITS = 128


def exact_roots(coefficients: Sequence[Exact]) -> tuple[Result, ...]:
    """With their multiplicities, by real and then imaginary part. A real polynomial's real roots are real."""
    powers = [k for k, c in enumerate(coefficients) if not is_zero(c)]
    if not powers:
        raise DomainError("the polynomial is identically zero")
    kept = coefficients[powers[0] : powers[-1] + 1]
    limits.require(
        "the degree of a polynomial whose zeros may be complex", len(kept) - 1, limits.ROOTS_DEGREE
    )
    found: list[Result] = [fmpq(0)] * powers[0]
    real, imag = (fmpq_poly(list(part)) for part in zip(*map(parts, kept), strict=True))
    minimal: dict[int, fmpq_poly] = {}
    if imag.is_zero():
        for factor, multiplicity in real.factor()[1]:
            roots = _irreducible_roots(factor)
            minimal |= dict.fromkeys(map(id, roots), factor)
            found += roots * multiplicity
    elif len(kept) > 1:
        found += _simple_roots(lambda: acb_poly([to_acb(c) for c in kept]), len(kept) - 1)

    @cache
    def candidates() -> list[fmpq_poly]:
        return [factor for factor, _ in (real * real + imag * imag).factor()[1]]

    def minimal_of(root: Result) -> fmpq_poly:
        if isinstance(root, fmpq):
            return fmpq_poly([-root, 1])
        return minimal[id(root)] if minimal else _vanishing_at(root, candidates())

    mirror = fmpq(0) if imag.is_zero() else mirror_of(coefficients[: powers[-1] + 1])
    return tuple(Ordering(_box, mirror, minimal_of).sorted(found))


def _box(root: Result) -> acb:
    return acb(enclosure(root))


def _vanishing_at(root: Result, factors: list[fmpq_poly]) -> fmpq_poly:
    """The one that vanishes at the root, among coprime polynomials whose product does."""
    bits = _FIRST_BITS
    while len(factors) > 1:
        with working_precision(bits):
            factors = [f for f in factors if acb_poly(f)(_box(root)).contains(0)]
        bits *= 4
    return factors[0]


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


def roots_of_balls(polynomial: acb_poly, bits: int, most_bits: int) -> list[acb]:
    """Disjoint balls of radius up to 2^−bits, one for each root, or else a ValueError.

    If the coefficients are real and imaginary by turns, reflection in the imaginary axis permutes the roots.
    """
    balls: list[acb] = polynomial.roots(tol=arb(2) ** -bits, maxprec=most_bits)
    turned = [c * acb(0, 1) if k % 2 else c for k, c in enumerate(polynomial.coeffs())]
    is_symmetric = all(c.imag.is_zero() for c in turned) or all(c.real.is_zero() for c in turned)
    return [_on_axis(ball, balls, fmpq(0)) for ball in balls] if is_symmetric else balls


def isolated_roots(
    polynomial: Callable[[], arb_poly | acb_poly], degree: int, *, may_assume_ties: bool
) -> tuple[Result, ...]:
    """The roots of a polynomial of this degree with ball coefficients, in order. They must be simple."""
    limits.require("the degree of a polynomial whose zeros may be complex", degree, limits.ROOTS_DEGREE)
    with working_precision(_FIRST_BITS):
        mirror = fmpq(0) if all(map(is_real, polynomial().coeffs())) else None
    ordering = Ordering(_box, mirror, may_assume_ties=may_assume_ties)
    return tuple(ordering.sorted(_simple_roots(polynomial, degree))) if degree else ()


def _simple_roots(polynomial: Callable[[], arb_poly | acb_poly], degree: int) -> list[Result]:
    def solve() -> list[acb]:
        wanted = ctx.prec
        for bits in (2 * wanted + 4 * degree, 4 * wanted + 16 * degree):
            with working_precision(bits):
                try:
                    balls = roots_of_balls(acb_poly(polynomial()), wanted, 2 * bits)
                except ValueError:
                    continue
            if len(balls) == degree:
                return balls
        raise PrecisionError("cannot separate the zeros; one may be multiple", UNKNOWN)

    return _tracked(solve)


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
