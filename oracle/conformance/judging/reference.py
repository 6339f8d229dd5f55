"""The true value at a case, and how sensitive it is to the inputs."""

import math
from functools import cached_property

from flint import arb, fmpq

from oracle.arithmetic.context import working_precision
from oracle.arithmetic.errors import DomainError
from oracle.arithmetic.gaussian import Exact
from oracle.arithmetic.number import Ball, is_zero
from oracle.arithmetic.rounding import FloatFormat, round_result
from oracle.arithmetic.value import Accuracy, certify
from oracle.conformance.cases import Case, Place, numbers, replaced
from oracle.functions import Function

# The relative step of a difference quotient: far below the spacing of the inputs, which are doubles at most.
_STEP = fmpq(1, 2**64)
_QUOTIENT_BITS = 84


class Reference:
    """Every method may raise the oracle's errors: it refuses the case, or cannot decide it."""

    def __init__(self, function: Function, case: Case) -> None:
        self.function, self.case = function, case
        self.result = function.evaluate(*case)

    def rounded(self, form: FloatFormat) -> float | complex:
        return round_result(self.result, form)

    def ball(self, bits: int) -> Ball:
        """An exact zero, or a ball with this many correct bits."""
        return certify(self.result, Accuracy(bits * 30103 // 100000 + 1, None))

    @cached_property
    def _centre(self) -> Ball:
        return self.ball(_QUOTIENT_BITS)

    @cached_property
    def sensitivity(self) -> arb:
        """Σ |x ∂f/∂x| over the continuous arguments, by difference quotients. It sets tolerances only."""
        kinds = list(self.function.arguments.values())
        total = arb(0)
        for place, x in numbers(self.case):
            if kinds[place[0]].is_continuous and not is_zero(x) and (moved := self._moved(place, x)):
                centre, ball = self._centre, moved.ball(_QUOTIENT_BITS)
                with working_precision(2 * _QUOTIENT_BITS):
                    total += abs(ball.mid() - centre.mid()) / _STEP
        return total

    def _moved(self, place: Place, x: Exact) -> "Reference | None":
        """The reference a step away, unless `x` is exact by its nature.

        That holds for a parameter that ends a series and for a singular point. The function may jump there or
        have no derivative, and a tolerance taken from that would let any answer pass.
        """
        function, case = self.function, replaced(self.case, place, x * (1 - _STEP))
        special = getattr(list(function.arguments.values())[place[0]], "special", ())
        try:
            if function.is_polynomial_at(self.case):
                return Reference(function, case) if function.is_polynomial_at(case) else None
            is_special = any(x == fmpq(*float(point).as_integer_ratio()) for point in special)
            return None if is_special else Reference(function, case)
        except DomainError:
            return None

    @property
    def condition(self) -> float:
        """Σ |x ∂f/∂x| / |f|. It is 0 for a function of discrete arguments, and infinite at a simple zero."""
        sensitivity = self.sensitivity
        if sensitivity.is_zero():
            return 0.0
        if self._centre.is_zero():
            return math.inf
        with working_precision(64):
            return float(sensitivity / abs(self._centre))
