import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.enclosures import repeatable
from support.spin_draws import six_j_arguments, steps, three_j_arguments

import oracle


def exact(values):
    return [value.exact for value in values]


@repeatable(60)
@given(st.data())
def test_3j_families_are_the_single_sums(data):
    j1, j2, j3, m1, m2, m3 = three_j_arguments(data)
    assert exact(oracle.wigner_3j_over_j(j2, j3, m2, m3)) == exact(
        oracle.wigner_3j(j, j2, j3, m1, m2, m3) for j in steps(max(abs(j2 - j3), abs(m1)), j2 + j3)
    )
    assert exact(oracle.wigner_3j_over_m(j1, j2, j3, m1)) == exact(
        oracle.wigner_3j(j1, j2, j3, m1, m, -m1 - m) for m in steps(max(-j2, -j3 - m1), min(j2, j3 - m1))
    )


@repeatable(60)
@given(st.data())
def test_6j_family_is_the_single_sums(data):
    _, j2, j3, j4, j5, j6 = six_j_arguments(data)
    spins = steps(max(abs(j2 - j3), abs(j5 - j6)), min(j2 + j3, j5 + j6))
    assert exact(oracle.wigner_6j_over_j(j2, j3, j4, j5, j6)) == exact(
        oracle.wigner_6j(j, j2, j3, j4, j5, j6) for j in spins
    )


def test_a_long_family_keeps_its_tiny_ends_and_its_zeros():
    family = oracle.wigner_3j_over_j(400, 400, 390, -390)
    assert 0 < abs(float(family[-1])) < 1e-190
    assert family[-1].exact == oracle.wigner_3j(800, 400, 400, 0, 390, -390).exact
    assert pickle.loads(pickle.dumps(family[7])).exact == family[7].exact
    assert [value.ball.is_zero() for value in oracle.wigner_3j_over_j(300, 300, 0, 0)] == [
        j % 2 == 1 for j in range(601)
    ]


def test_a_family_that_no_symbol_belongs_to_is_empty():
    assert oracle.wigner_3j_over_j(1, 1, 2, 0) == ()
    assert oracle.wigner_3j_over_m(1, 1, 3, 0) == ()
    assert oracle.wigner_6j_over_j(1, 1, 3, 1, 1) == ()


def test_a_family_too_large_to_hold_is_refused():
    with pytest.raises(oracle.LimitError, match="the spin j2"):
        oracle.wigner_6j_over_j(*5 * [10_001])
