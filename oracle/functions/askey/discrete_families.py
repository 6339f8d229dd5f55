"""Recurrences and weights of the families that are orthogonal on x = 0, 1, … (KLS chapter 9)."""

from abc import abstractmethod
from dataclasses import dataclass

from flint import fmpq

from oracle.arithmetic.errors import DomainError
from oracle.arithmetic.gaussian import squared_modulus
from oracle.arithmetic.lazy import Result, power, product
from oracle.arithmetic.number import Number, integer_value, is_zero, stopping_index
from oracle.functions.arguments import show
from oracle.functions.askey import nonclassical
from oracle.functions.askey.family import ONE, ZERO, AskeyFamily, exp
from oracle.functions.enclosing import ratio
from oracle.methods.terminating import rising


def _choose(a: Number, k: int) -> Result:
    """(a)ₖ/k!."""
    return ratio([rising(a, k)], [rising(ONE, k)])


def _require_factors(count: int, divisors: dict[str, Number]) -> None:
    """Refuse a b among the divisors of a weight that has (b)_count = 0."""
    for name, b in divisors.items():
        if (pole := stopping_index(b)) is not None and pole < count:
            raise DomainError(
                f"the weight is not defined, as its denominator parameter {name} = {b} vanishes"
            )


@dataclass(frozen=True)
class _OnLattice(AskeyFamily):
    def last_point(self) -> int | None:
        return vars(self).get("N")

    @abstractmethod
    def point_mass(self, x: int) -> Result: ...

    def diagonal(self, n: int) -> Result:
        """At the end of a finite lattice Aₙ is identically 0, so a pole of up(n) is removable."""
        if is_zero(self.ahead(n)):
            origin, unit = self.frame()
            return origin - unit * self.down(n) * self.behind(n)
        return super().diagonal(n)

    def require_measure(self, moments: int) -> None:
        """On N + 1 points there are N + 1 polynomials, and the longest Gauss rule is the measure itself."""
        self.require_parameters()
        if (last := self.last_point()) is not None and moments > 2 * last + 1:
            raise DomainError(f"n = {(moments + 1) // 2} is too large for a lattice that ends at N = {last}")

    def require_parameters(self) -> None:
        """Refuse those for which there is no weight."""

    def weight(self, x: fmpq) -> Result:
        index, last = integer_value(x), self.last_point()
        if index is None or index < 0 or (last is not None and index > last):
            raise DomainError(f"x = {show(x)} is not one of 0, 1, ...{'' if last is None else f', {last}'}")
        return self.point_mass(index)


@dataclass(frozen=True)
class Racah(_OnLattice):
    function = nonclassical.racah
    alpha: Number
    beta: Number
    gamma: Number
    delta: Number

    def abscissa(self, x: Number) -> Number:
        return x * (x + self.gamma + self.delta + 1)

    def _lower(self) -> list[Number]:
        return [self.alpha + 1, self.beta + self.delta + 1, self.gamma + 1]

    def sigma(self) -> Number:
        return self.alpha + self.beta + 1

    def ahead(self, n: int) -> Number:
        first, second, third = self._lower()
        return (n + first) * (n + second) * (n + third)

    def behind(self, n: int) -> Number:
        return (n + self.alpha + self.beta - self.gamma) * (n + self.alpha - self.delta) * (n + self.beta)

    def last_point(self) -> int:
        ends = [end for b in self._lower() if (end := stopping_index(b)) is not None]
        if not ends:
            raise DomainError(
                "the weight needs alpha + 1, beta + delta + 1 or gamma + 1 to be 0, -1, -2, ..."
            )
        return min(ends)

    def _divisors(self) -> dict[str, Number]:
        return {
            "gamma + delta - alpha + 1": self.gamma + self.delta - self.alpha + 1,
            "gamma - beta + 1": self.gamma - self.beta + 1,
            "delta + 1": self.delta + 1,
        }

    def require_parameters(self) -> None:
        _require_factors(self.last_point(), self._divisors())

    def point_mass(self, x: int) -> Result:
        if x == 0:
            return ONE
        shift = self.gamma + self.delta + 1
        top = [shift + 2 * x, rising(shift + 1, x - 1), *(rising(b, x) for b in self._lower())]
        return ratio(top, [rising(b, x) for b in (ONE, *self._divisors().values())])

    def mass(self) -> Result:
        alpha, beta, gamma, delta, N = self.alpha, self.beta, self.gamma, self.delta, self.last_point()
        if is_zero(alpha + 1 + N):
            top, bottom = (gamma + delta + 2, -beta), (gamma - beta + 1, delta + 1)
        elif is_zero(gamma + 1 + N):
            top, bottom = (alpha + beta + 2, -delta), (alpha - delta + 1, beta + 1)
        else:
            top, bottom = (gamma + delta + 2, delta - alpha), (gamma + delta - alpha + 1, delta + 1)
        return ratio([rising(a, N) for a in top], [rising(b, N) for b in bottom])


@dataclass(frozen=True)
class Hahn(_OnLattice):
    function = nonclassical.hahn
    alpha: Number
    beta: Number
    N: int

    def frame(self) -> tuple[Number, Number]:
        return ZERO, -ONE

    def sigma(self) -> Number:
        return self.alpha + self.beta + 1

    def ahead(self, n: int) -> Number:
        return (n + self.alpha + 1) * (self.N - n)

    def behind(self, n: int) -> Number:
        return (n + self.sigma() + self.N) * (n + self.beta)

    def point_mass(self, x: int) -> Result:
        return product(_choose(self.alpha + 1, x), _choose(self.beta + 1, self.N - x))

    def mass(self) -> Result:
        return _choose(self.alpha + self.beta + 2, self.N)


@dataclass(frozen=True)
class DualHahn(_OnLattice):
    function = nonclassical.dual_hahn
    gamma: Number
    delta: Number
    N: int

    def abscissa(self, x: Number) -> Number:
        return x * (x + self.gamma + self.delta + 1)

    def ahead(self, n: int) -> Number:
        return (n + self.gamma + 1) * (n - self.N)

    def behind(self, n: int) -> Number:
        return n - self.delta - self.N - 1

    def require_parameters(self) -> None:
        _require_factors(self.N, {"delta + 1": self.delta + 1})
        _require_factors(2 * self.N - 1, {"gamma + delta + 2": self.gamma + self.delta + 2})

    def point_mass(self, x: int) -> Result:
        # The factor 2x + γ + δ + 1 of KLS 9.6.2 is cancelled from (x + γ + δ + 1)_{N+1}.
        shift, N = self.gamma + self.delta + 1, self.N
        return ratio(
            [rising(self.gamma + 1, x), _choose(fmpq(N - x + 1), x), rising(ONE, N)],
            [rising(x + shift, x), rising(2 * x + shift + 1, N - x), rising(self.delta + 1, x)],
        )

    def mass(self) -> Result:
        return ratio([], [_choose(self.delta + 1, self.N)])


@dataclass(frozen=True)
class Meixner(_OnLattice):
    function = nonclassical.meixner
    beta: Number
    c: Number

    def frame(self) -> tuple[Number, Number]:
        return ZERO, ONE / (self.c - 1)

    def ahead(self, n: int) -> Number:
        return self.c * (n + self.beta)

    def behind(self, n: int) -> Number:
        return ONE

    def require_parameters(self) -> None:
        if squared_modulus(self.c) >= 1:
            raise DomainError(f"c = {show(self.c)}, but the weight needs |c| < 1")

    def point_mass(self, x: int) -> Result:
        return product(_choose(self.beta, x), power(self.c, fmpq(x)))

    def mass(self) -> Result:
        return power(1 - self.c, -self.beta)


@dataclass(frozen=True)
class Krawtchouk(_OnLattice):
    function = nonclassical.krawtchouk
    p: Number
    N: int

    def frame(self) -> tuple[Number, Number]:
        return ZERO, -ONE

    def ahead(self, n: int) -> Number:
        return self.p * (self.N - n)

    def behind(self, n: int) -> Number:
        return 1 - self.p

    def point_mass(self, x: int) -> Result:
        rest = fmpq(self.N - x)
        return product(_choose(rest + 1, x), power(self.p, fmpq(x)), power(1 - self.p, rest))

    def mass(self) -> Result:
        return ONE


@dataclass(frozen=True)
class Charlier(_OnLattice):
    function = nonclassical.charlier
    a: Number

    def frame(self) -> tuple[Number, Number]:
        return ZERO, -ONE

    def ahead(self, n: int) -> Number:
        return self.a

    def behind(self, n: int) -> Number:
        return ONE

    def point_mass(self, x: int) -> Result:
        return ratio([power(self.a, fmpq(x))], [rising(ONE, x)])

    def mass(self) -> Result:
        return exp(self.a)
