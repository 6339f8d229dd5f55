"""Climb from a case toward a larger error, with Hypothesis's targeted search."""

from collections.abc import Callable

import hypothesis
from flint import fmpq
from hypothesis import strategies as st

from oracle.arithmetic.gaussian import gaussian, parts
from oracle.conformance.cases import Case, numbers, rational, replaced
from oracle.conformance.search.space import Space
from oracle.runtime.seeding import quiet_settings, uniform

_STEPS = 64


def climb(
    space: Space, start: Case, score: Callable[[Case], float], reach: fmpq, cases: int, seed: int
) -> None:
    """Score `cases` neighbours of `start`, each argument within the share `reach` of its usual range."""
    places = list(numbers(start))

    def moved(moves: tuple[tuple[int, ...], ...]) -> Case | None:
        case = start
        for (place, x), move in zip(places, moves, strict=True):
            axis = space.axes[place[0]]
            unit = reach * rational(axis.usual[1] - axis.usual[0]) / _STEPS
            real, imag = [*(unit * _signed(step) for step in move), fmpq(0)][:2]
            if parts(x)[0].q == 1 and abs(real) >= 1:  # an integer may be the very cause, so it stays one
                real = fmpq(real.floor())
            case = replaced(case, place, x + gaussian(real, imag))
        return space.nearest(case)

    step = uniform(0, 3 * _STEPS)
    moves = st.tuples(*(st.tuples(*[step] * (1 + space.axes[index].is_complex)) for (index, _), _ in places))

    @hypothesis.seed(seed)
    @quiet_settings(cases, phases=(hypothesis.Phase.generate, hypothesis.Phase.target))
    @hypothesis.given(moves.map(moved))
    def explore(case: Case | None) -> None:
        hypothesis.target(-1.0 if case is None else score(case))

    explore()


def _signed(step: int) -> int:
    """From −_STEPS to _STEPS. The middle third is 0, so that some arguments keep their special values."""
    return step - min(max(step, _STEPS), 2 * _STEPS)
