"""The interval that an implementation claims for one argument."""

import math
import re
from dataclasses import dataclass

from flint import fmpq

from oracle.arithmetic.errors import InputError, OracleError, brief
from oracle.arithmetic.inputs import exact
from oracle.arithmetic.rounding import FloatFormat, round_rational

_FORM = re.compile(r"\s*([\[(])([^,]+),([^,]+)([\])])\s*(?:except(.+))?")
_LARGEST = 1e30  # well inside float32


@dataclass(frozen=True)
class Interval:
    low: float = -math.inf
    high: float = math.inf
    open_low: bool = False
    open_high: bool = False
    holes: tuple[float, ...] = ()

    def rounded(self, form: FloatFormat) -> "Interval":
        """To a float32 implementation, an end of 0.1 is the float32 nearest to it."""
        low, high, *holes = (
            round_rational(fmpq(*x.as_integer_ratio()), form) if math.isfinite(x) else x
            for x in (self.low, self.high, *self.holes)
        )
        return Interval(low, high, self.open_low, self.open_high, tuple(holes))

    def __str__(self) -> str:
        ends = f"{'[('[self.open_low]}{self.low!r}, {self.high!r}{'])'[self.open_high]}"
        return ends + f" except {', '.join(map(repr, self.holes))}" * bool(self.holes)

    def __contains__(self, x: fmpq) -> bool:
        near = round_rational(x)
        if (near == self.low and self.open_low) or (near == self.high and self.open_high):
            return False
        return self.low <= near <= self.high and near not in self.holes


def interval(claim: str | tuple[float, float]) -> Interval:
    """Read a pair of ends, or text in the usual notation.

    >>> interval("(-1/2, inf) except 0")
    Interval(low=-0.5, high=inf, open_low=True, open_high=True, holes=(0.0,))
    """
    if isinstance(claim, tuple):
        found = Interval(*claim)
    elif match := _FORM.fullmatch(claim):
        holes = tuple(map(_end, match[5].split(","))) if match[5] else ()
        found = Interval(_end(match[2]), _end(match[3]), match[1] == "(", match[4] == ")", holes)
    else:
        raise InputError(f"{brief(claim)!r} is not an interval such as [0, 50] or (-1, inf)")
    is_point = found.low == found.high and math.isfinite(found.low)
    if not (found.low < found.high or (is_point and not (found.open_low or found.open_high))):
        raise InputError(f"the interval {brief(claim)} is empty")
    if any(_LARGEST < abs(end) < math.inf for end in (found.low, found.high)):
        raise InputError(f"the interval {brief(claim)} has an end beyond {_LARGEST:g}; write inf")
    return found


def _end(text: str) -> float:
    text = text.strip().lower().replace("−", "-").replace("∞", "inf")
    if text.lstrip("+-") in ("inf", "infinity"):
        return -math.inf if text[0] == "-" else math.inf
    try:
        end = exact(text)
    except OracleError:
        end = None
    if not isinstance(end, fmpq):
        raise InputError(f"{brief(text)!r} in an interval is not a real number")
    return round_rational(end)
