from fractions import Fraction

import mpmath
import pytest
from flint import acb, arb
from support.enclosures import assert_encloses, to_mpmath

import oracle
from oracle import DomainError
from oracle.arithmetic.context import working_precision
from oracle.arithmetic.inputs import exact
from oracle.arithmetic.number import to_acb
from oracle.functions.hypergeometric.continuation import continued

POINTS = [-1, 1j, "3/5+4/5i", -2, 3, "3+1e-20i", "3-1e-20i", "0.99", 1 + Fraction(1, 10**12), "1e9-1e8i"]


def assert_agrees(value, expected, digits=30):
    """`expected` gives a ball by a route that shares nothing with the oracle's."""
    with working_precision(4 * digits + 200):
        true = expected()
        assert true.rel_accuracy_bits() > 4 * digits
        assert acb(value.ball).overlaps(true)
    assert value.ball.rel_accuracy_bits() > 3.3 * digits


@pytest.mark.parametrize("z", [1, *POINTS, 1 - Fraction(1, 10**50)])
@pytest.mark.parametrize("s", [2, 4])
def test_polylogarithms_whose_parameters_all_differ_by_integers(s, z):
    def expected():
        w = to_acb(exact(z))
        return w.polylog(s) / w

    assert_agrees(oracle.hyper((s + 1) * [1], s * [2], z, digits=30), expected)


@pytest.mark.parametrize("z", [1, *POINTS])
def test_clausens_square_has_the_cut_of_hyp2f1(z):
    a, b, half = exact("1/3+1/2i"), exact("-1/5"), exact("1/2")
    root = oracle.hyp2f1(a, b, a + b + half, z, digits=60).ball
    value = oracle.hyper([2 * a, 2 * b, a + b], [2 * a + 2 * b, a + b + half], z, digits=30)
    assert_agrees(value, lambda: root**2)


@pytest.mark.parametrize("digits", [30, 400])
@pytest.mark.parametrize("excess", ["1/100", "1e-30", "1/100+5i", "1", "40"])
def test_dixons_sum_however_slowly_it_converges(excess, digits):
    b, c = exact("1/3"), exact("7/5")
    a = exact(excess) + 2 * (b + c - 1)

    def expected():
        top = [1 + a / 2, 1 + a - b, 1 + a - c, 1 + a / 2 - b - c]
        bottom = [1 + a, 1 + a / 2 - b, 1 + a / 2 - c, 1 + a - b - c]
        total = acb(1)
        for x, y in zip(top, bottom, strict=True):
            total *= to_acb(x).gamma() * to_acb(y).rgamma()
        return total

    assert_agrees(oracle.hyper([a, b, c], [1 + a - b, 1 + a - c], 1, digits=digits), expected, digits)


def test_a_high_order_at_one():
    assert_agrees(oracle.hyper(30 * [1], 29 * [2], 1, digits=30), lambda: acb(29).zeta())


@pytest.mark.parametrize(("upper", "lower"), [(["1/2"] * 3, [1, 1]), ([-20.5, 3, 2j], [-30.25, 20])])
def test_the_two_methods_agree_at_one(upper, lower):
    assert_agrees(
        oracle.hyper(upper, lower, 1, digits=30),
        lambda: continued([*map(exact, upper)], [*map(exact, lower)], exact(1)),
    )


@pytest.mark.parametrize("z", [-7, "2+3i"])
def test_generic_parameters_agree_with_mpmath(z):
    upper, lower = ["1/3", "-5/7+i", "9/4", "1/5"], ["-3/2", "2+i", "1/9"]
    with mpmath.workdps(60):
        true = mpmath.hyper([*map(to_mpmath, upper)], [*map(to_mpmath, lower)], to_mpmath(z))
    assert_encloses(oracle.hyper(upper, lower, z, digits=30).ball, true, 30)


def test_real_values_are_real():
    assert all(isinstance(oracle.hyper([1, 1, 1], [2, 2], z).ball, arb) for z in (1, -1, -9))


@pytest.mark.parametrize("last", ["1/2", "1/2+i", "1/4"])
def test_divergence_at_one_is_refused(last):
    with pytest.raises(DomainError, match="hyper: the series diverges at z = 1"):
        oracle.hyper([1, 1, 1], ["5/2", last], 1)


def test_a_ball_across_the_cut_holds_both_sides():
    with working_precision(100):
        ball = oracle.hyper.evaluate([1, 1, 1], [2, 2], acb(3, arb(0, 1e-20))).enclose()
    assert not ball.is_finite() or (ball.imag.contains(1.15) and ball.imag.contains(-1.15))
