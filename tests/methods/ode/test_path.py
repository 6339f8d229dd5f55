from itertools import pairwise

import pytest
from flint import acb, arb, fmpq
from hypothesis import assume, given
from hypothesis import strategies as st
from support.enclosures import repeatable

from oracle.arithmetic.context import working_precision
from oracle.arithmetic.gaussian import gaussian, parts
from oracle.arithmetic.inputs import exact
from oracle.arithmetic.number import to_acb
from oracle.methods.ode.path import LEFT, RIGHT, chain, is_homotopic

ALONG = st.builds(lambda n, e: fmpq(n, 4) + e, st.integers(-1, 5), st.sampled_from([0, fmpq(1, 10**9)]))
ACROSS = st.builds(lambda n, k: fmpq(n, 10**k), st.integers(-2, 2), st.sampled_from([1, 2, 12]))


@repeatable(100)
@given(
    st.lists(st.builds(gaussian, ALONG, ACROSS), min_size=1, max_size=5),
    st.sampled_from(["1", "-3", "2+i"]),
    st.sampled_from([LEFT, RIGHT]),
)
def test_a_chain_turns_about_each_point_as_its_segment_does(points, end, side):
    end, start = exact(end), fmpq(0)
    assume(any(x not in (0, 1) for x in points))
    with working_precision(200):
        vertices = chain([x * end for x in points], start, end, side)
        assert len(vertices) < 400
        for x in set(points) - {fmpq(0), fmpq(1)}:
            turned = sum(to_acb((v - x * end) / (u - x * end)).arg() for u, v in pairwise(vertices))
            is_on = parts(x)[1] == 0 and 0 < parts(x)[0] < 1
            assert abs(turned - (-side * arb.pi() if is_on else to_acb((1 - x) / -x).arg())) < 1e-20


@pytest.mark.parametrize(
    ("vertices", "side", "expected"),
    [
        ("0 1+i 3+i 4", -1, True),
        ("0 1+i 3+i 4", 1, False),
        ("0 1+i 3+i 4", 0, False),
        ("0 1+i 3+i 3-i 1-i 1+i 3+i 4", -1, False),
        ("0 4", -1, False),
    ],
)
def test_the_check_refuses_a_wrong_chain(vertices, side, expected):
    with working_precision(60):
        assert (
            is_homotopic([exact(x) for x in vertices.split()], [fmpq(2)], [side], [False, False]) is expected
        )


def test_a_chain_may_not_wind_about_a_singular_end():
    loop = [exact(x) for x in ("0", "1", "i", "-1", "-i", "4")]
    with working_precision(60):
        assert is_homotopic(loop, [], [], [False, False])
        assert not is_homotopic(loop, [], [], [True, False])
        assert not is_homotopic(loop[::-1], [], [], [False, True])


def test_a_ball_that_may_lie_on_either_side_gives_no_chain():
    with working_precision(60):
        assert chain([acb(1, arb(0, 1e-10))], fmpq(0), fmpq(2), LEFT) is None
        assert chain([acb(3, arb(0, 1e-10))], fmpq(0), fmpq(2), LEFT) is not None
        assert chain([arb(2, 1e-10)], fmpq(0), fmpq(2), LEFT) is None
