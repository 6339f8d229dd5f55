"""Spins that meet the selection rules, for Hypothesis."""

from fractions import Fraction

from hypothesis import assume
from hypothesis import strategies as st

HALF = Fraction(1, 2)
SMALL_SPINS = st.integers(0, 4).map(lambda twice: twice * HALF)
SPINS = st.integers(0, 16).map(lambda twice: twice * HALF)


def steps(low, high):
    return [low + k for k in range(int(high - low) + 1)] if high >= low else []


def coupled(data, *pairs):
    """A spin that makes a triad with each pair."""
    common = sorted(set.intersection(*(set(steps(abs(a - b), a + b)) for a, b in pairs)))
    assume(common)
    return data.draw(st.sampled_from(common))


def signed_square(x):
    return x * abs(x)


def three_j_arguments(data):
    j1, j2 = data.draw(SPINS), data.draw(SPINS)
    j3 = coupled(data, (j1, j2))
    m1 = data.draw(st.sampled_from(steps(-j1, j1)))
    m2 = data.draw(st.sampled_from(steps(max(-j2, -j3 - m1), min(j2, j3 - m1))))
    return j1, j2, j3, m1, m2, -m1 - m2


def six_j_arguments(data):
    j1, j2, j4 = (data.draw(SPINS) for _ in range(3))
    j3 = coupled(data, (j1, j2))
    j5 = coupled(data, (j4, j3))
    return j1, j2, j3, j4, j5, coupled(data, (j1, j5), (j4, j2))
