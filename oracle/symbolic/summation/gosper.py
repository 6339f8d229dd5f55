"""The algorithms of Gosper, Zeilberger and Fasenmyer. Nothing here is trusted: see checker.py.

Koepf, Hypergeometric Summation (1998), chapters 4, 5 and 7.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

from flint import fmpq

from oracle.arithmetic import limits
from oracle.arithmetic.errors import LimitError
from oracle.arithmetic.number import Number, integer_value, is_zero
from oracle.symbolic.summation.checker import Telescoper
from oracle.symbolic.summation.field import Field, Poly, degree
from oracle.symbolic.summation.linear import Work, relations
from oracle.symbolic.summation.terms import Term, quotient

_COST_OF_FACTORING = 20
Solution = tuple[list[Number], Number]
Solver = Callable[[Sequence[Number]], Solution | None]


class Shift:
    """k → k + 1, with what Gosper's algorithm needs to know of it."""

    def __init__(self, field: Field) -> None:
        self.field = field

    def apply(self, x: Number, steps: int) -> Number:
        return self.field.shift(x, steps)

    def distance(self, f: Poly, g: Poly) -> int | None:
        """The only h for which g shifted h times can be a multiple of f. Both have one degree."""
        (*_, f1, f0), (*_, g1, g0) = self.field.coefficients(f), self.field.coefficients(g)
        return integer_value((self.field.join(f1, f0) - self.field.join(g1, g0)) / degree(f))

    def exponents(self, a: Poly, b: Poly, right: int) -> range:
        """The powers of k in any x for which a·x(k + 1) − b·x(k) has a degree of at most `right`."""
        top = max(degree(a), degree(b))
        if degree(a - b) == top:
            return range(right - top + 1)
        below = self.field.coefficients(b - a)[top - 1 :] if top else []
        special = self.field.join(below[0], self.field.coefficients(a)[top]) if below else fmpq(0)
        return range(max(right - top + 1, integer_value(special) or 0) + 1)


def _charge(field: Field, work: Work, *elements: Number) -> None:
    """Pay in advance for greatest common divisors and factors, since FLINT cannot be interrupted."""
    work.spend(
        sum(_COST_OF_FACTORING * len(p) * int(p.total_degree()) for x in elements for p in field.split(x))
    )


def gosper_form(shift: Shift, ratio: Number, work: Work) -> tuple[Number, Number, Number]:
    """(a, b, c) with ratio = a/b · c(k + 1)/c(k), where a is prime to each forward shift of b."""
    field = shift.field
    _charge(field, work, ratio)
    top, bottom = field.split(ratio)
    a, b, c = field.join(top), field.join(bottom), fmpq(1)
    above, below = ([f for f, e in p.factor()[1] for _ in range(e) if degree(f) > 0] for p in (top, bottom))
    for f in above:
        for index, g in enumerate(below):
            h = shift.distance(f, g) if degree(f) == degree(g) else None
            if h is None or h < 0:
                continue
            factor = field.join(g)
            if not field.involves(shift.apply(factor, h) / field.join(f), 1):
                limits.require("the distance between two factors", h, limits.SUMMATION_DEGREE)
                a, b = a / shift.apply(factor, h), b / factor
                for i in range(h):
                    c *= shift.apply(factor, i)
                    work.spend(_COST_OF_FACTORING * len(field.split(c)[0]))
                del below[index]
                break
    return a, b, c


def telescope(shift: Shift, ratio: Number, multiples: Sequence[Number], work: Work) -> Solution | None:
    """σ ≠ 0 free of k, and g, with Σ σⱼ·multiples[j] = g(k + 1)·ratio − g(k), if there are any."""
    field = shift.field
    _charge(field, work, *multiples)
    tops, bottom = field.cleared(multiples)
    common = field.join(bottom)
    a, b, c = gosper_form(shift, ratio * common / shift.apply(common, 1), work)
    b = shift.apply(b, -1)
    right = degree(field.split(c)[0]) + max(map(degree, tops))
    (left, other), _ = field.cleared([a, b])
    exponents = shift.exponents(left, other, right)
    limits.require("the degree of Gosper's polynomial", len(exponents) - 1, limits.SUMMATION_DEGREE)
    work.spend(len(exponents) ** 2 * (len(left) + len(other)) + len(field.split(c)[0]) * sum(map(len, tops)))
    k = field.symbols[1]
    powers = [k**e if e else fmpq(1) for e in reversed(exponents)]
    images = [b * x - a * shift.apply(x, 1) for x in powers]
    found = next(relations(field, [*images, *(c * field.join(p) for p in tops)], work, len(powers)), None)
    if found is None:
        return None
    x = sum((u * power for u, power in zip(found, powers, strict=False)), fmpq(0))
    return found[len(powers) :], b * x / (c * common)


def lowest_order(field: Field, attempt: Callable[[int], Solution | None], most: int) -> Telescoper:
    """The first solution that `attempt` finds, scaled so that its coefficients are coprime polynomials."""
    for order in range(most + 1):
        if found := attempt(order):
            sigmas, g = found
            scaled = field.primitive(sigmas)
            return Telescoper(scaled, g * field.join(scaled[-1]) / sigmas[-1])
    raise LimitError(f"there is no telescoping equation of order up to {most}; one of higher order may exist")


def zeilberger(field: Field, term: Term, work: Work, most: int = limits.SUMMATION_ORDER) -> Telescoper:
    kernel = replace(term, rational=fmpq(1))
    ratio = quotient(field, kernel, kernel, (0, 1))

    def attempt(order: int) -> Solution | None:
        multiples = [quotient(field, term, kernel, (j, 0)) for j in range(order + 1)]
        return telescope(Shift(field), ratio, multiples, work)

    coefficients, g = lowest_order(field, attempt, most)
    return Telescoper(coefficients, g / term.rational)


def fasenmyer(field: Field, term: Term, work: Work, most: int = limits.SUMMATION_ORDER) -> Telescoper:
    """A telescoper from a k-free recurrence Σ aᵢⱼ F(n + j, k + i) = 0 of the least order in n."""

    def attempt(order: int) -> Solution | None:
        for width in range(order + 2):
            steps = list(product(range(order + 1), range(width + 1)))
            quotients = {step: quotient(field, term, term, step) for step in steps}
            for found in relations(field, list(quotients.values()), work, order * (width + 1)):
                a = dict(zip(steps, found, strict=True))
                sigmas = [sum(a[j, i] for i in range(width + 1)) for j in range(order + 1)]
                if not is_zero(sigmas[-1]):
                    # F(k + i) − F(k) is the difference of F(k) + … + F(k + i − 1).
                    return sigmas, -sum(
                        (a[j, i] * quotients[j, t] for j, i in steps for t in range(i)), fmpq(0)
                    )
        return None

    return lowest_order(field, attempt, most)
