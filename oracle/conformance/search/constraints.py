"""Relations among arguments that no kind describes, and that a free draw would hardly ever meet."""

from collections.abc import Callable, Sequence

from flint import fmpq

from oracle.arithmetic.gaussian import Exact, gaussian, parts
from oracle.conformance.cases import Case


def _coarse(x: Exact, denominator: int) -> Exact:
    return gaussian(*(fmpq((part * denominator).floor(), denominator) for part in parts(x)))


def _equal_lengths(orders: Sequence[Exact], rates: Sequence[Exact], z: Exact) -> Case:
    level = min(len(orders), len(rates), 2)
    return tuple(orders[:level]), tuple(rates[:level]), z


def _at_a_saddle(h: Sequence[Exact], g: Sequence[Exact], t: Exact, s: Exact) -> Case:
    """Choose the linear term of h so that h′(t) = 0. Coarse numbers keep that term exact in any type."""
    t, higher = _coarse(t, 8), [_coarse(x, 16) for x in h or (fmpq(-1),)]
    slope = sum((k * x * t ** (k - 1) for k, x in enumerate(higher, 2)), fmpq(0))
    return (fmpq(0), -slope, *higher), tuple(g) or (fmpq(1),), t, s


# Each takes drawn arguments, and gives similar ones that meet the function's relation.
CONSTRAINTS: dict[str, Callable[..., Case]] = {
    "hyperterminant": _equal_lengths,
    "saddle_coefficient": _at_a_saddle,
}
