from fractions import Fraction
from math import prod

import mpmath
import pytest
from flint import acb, arb, fmpq

import oracle
from oracle.arithmetic.context import working_precision
from oracle.methods import basic_series


def number(text):
    return mpmath.mpmathify(text)


def assert_close(value, expected):
    assert abs(mpmath.mpmathify(value) - expected) <= abs(expected) * mpmath.mpf(10) ** -39


@pytest.mark.parametrize(
    ("upper", "lower", "q", "z"),
    [
        (["0.3", "1.7"], ["-0.4"], "0.5", "0.8"),
        (["0.3+2j", "7"], ["30.5"], "0.5+0.6j", "-0.6+0.7j"),
        (["3"], ["0.1", "-5"], "-0.9", "100"),
        ([], [], "0.95", "-3+1j"),
    ],
)
def test_series_against_mpmath(upper, lower, q, z):
    with mpmath.workdps(120):
        expected = mpmath.qhyper(
            list(map(number, upper)), list(map(number, lower)), number(q), number(z), maxterms=10**5
        )
        assert_close(oracle.basic_hyper(upper, lower, q, z, digits=40), expected)


@pytest.mark.parametrize(("a", "q"), [("0.5", "0.5"), ("-30+2j", "0.3-0.8j"), ("1000", "-0.9")])
def test_products_against_mpmath(a, q):
    with mpmath.workdps(80):
        assert_close(
            oracle.q_pochhammer_infinite(a, q, digits=40), mpmath.qp(number(a), number(q), maxterms=10**5)
        )
        assert_close(oracle.q_pochhammer(a, q, 300, digits=40), mpmath.qp(number(a), number(q), 300))


@pytest.mark.parametrize("n", [1, 2, 3, 5, 8, 13])
@pytest.mark.parametrize(
    ("a", "q", "z"),
    [(-2, 0.5, 0.25), (0.25, 0.75, 0.5), (3, -0.5, -0.75), (acb(1, 2), acb(0.25, 0.5), acb(-0.5, 0.25))],
)
def test_bounds_hold_when_cut_far_too_early(a, q, z, n):
    """The q-binomial theorem and Euler's two series give each value by the other route."""
    with working_precision(200):
        a, q, z = map(acb, (a, q, z))
        top, bottom = (basic_series.product(x, q, 400)[0] for x in (a * z, z))
        assert (top / bottom).rad() < 1e-40
        assert basic_series.series([a], [], q, z, n)[1].is_finite() or n < 8
        assert basic_series.series([a], [], q, z, n)[0].overlaps(top / bottom)
        assert basic_series.series([], [], q, a * z, n)[0].overlaps(top)
        assert basic_series.product(a * z, q, n)[0].contains(basic_series.series([], [], q, a * z, 60)[0])


def test_a_lower_parameter_that_is_still_large_gives_no_bound():
    with working_precision(100):
        # The terms fall until 1 − bqᵏ comes near zero at k = 20, and then jump.
        arguments = [arb(0), arb(0)], [arb(2**20) + arb(2) ** -70], arb(0.5), arb(0.5)
        assert not any(basic_series.series(*arguments, n)[1].is_finite() for n in range(1, 21))
        assert basic_series.series(*arguments, 30)[1].is_finite()


def test_bounds_are_tight():
    with working_precision(200):
        a, q, z = arb(-1), arb(0.5), arb(0.5)
        rest = basic_series.series([a], [], q, z, 10)[1]
        sums = [basic_series.partial_sum([a], [], q, z, n)[0] for n in (10, 150)]
        assert sums[1] - sums[0] < rest < 1.01 * (sums[1] - sums[0])
        rest = basic_series.product(a, q, 10)[1]
        products = [basic_series.partial_product(a, q, 0, n) for n in (10, 150)]
        assert products[1] - products[0] < rest < 1.01 * (products[1] - products[0])


def test_exact_coincidences():
    assert oracle.q_pochhammer_infinite(8, "1/2").exact == 0
    assert oracle.q_pochhammer("1/8", 2, 10_000).exact == 0
    assert oracle.q_pochhammer("1/3", 0, 4).exact == Fraction(2, 3)
    # 1φ0(q⁻ⁿ; q, z) = (zq⁻ⁿ; q)ₙ, also for |q| ≥ 1 and beyond the radius of convergence.
    for a, q, n in [
        ("8", "0.5", 3),
        ("1/9", "3", 2),
        ("-0.28-0.96j", "0.6+0.8j", 2),
        ("-1", "1j", 2),
        ("1", "5", 0),
    ]:
        expected = prod(1 - 7 / complex(q) ** j for j in range(1, n + 1))
        assert complex(oracle.basic_hyper([a], [], q, 7)) == pytest.approx(expected)
    assert oracle.basic_hyper([2], [4], "1/2", 1).exact == Fraction(1, 3)


def test_legendre_of_high_degree_survives_cancellation():
    assert oracle.little_q_legendre(60, 1, "1/2").exact == Fraction(1, 2**1830)
    with working_precision(100):
        assert oracle.little_q_legendre(60, 1, "1/3").ball.overlaps(arb(fmpq(1, 3**1830)))
    assert oracle.big_q_legendre(40, 1, -2, "1/3").exact == 1


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("q_pochhammer_infinite", (2, "3/5+4/5i"), "not inside the unit circle"),
        ("basic_hyper", ([3], [], "1/2", 1), "z = 1 is not inside"),
        ("basic_hyper", ([3], [], 2, "1/2"), "the series must end"),
        ("basic_hyper", ([3, 3], [], "1/2", "1/2"), "diverges"),
        ("basic_hyper", ([8], [4], "1/2", 1), r"lower\[0\] = 4 is a pole"),
        ("little_q_legendre", (2, 1, 0), "q = 0"),
        ("little_q_legendre", (2, 1, -1), "q = -1 is a pole"),
        ("big_q_legendre", (2, 3, 4, "1/2"), "c.q = 2 is a pole"),
        ("q_pochhammer", (2, 3, -1), "not a non-negative integer"),
    ],
)
def test_refusals(name, arguments, message):
    with pytest.raises(oracle.DomainError, match=message):
        getattr(oracle, name)(*arguments)


def test_the_rest_is_complex_even_if_the_terms_so_far_are_real():
    z, q = mpmath.mpc(0, 1 / 64), mpmath.mpf(0.5)
    expected = acb(complex(mpmath.qp(z, q)))
    with working_precision(100):
        z, q = acb(0, 1 / 64), arb(0.5)
        for ball, _ in (basic_series.product(z, q, 0), basic_series.series([], [], q, z, 0)):
            assert acb(ball).contains(expected)


@pytest.mark.parametrize("q", ["1/sqrt(2)", "sqrt(2) - 1", "1 + sqrt(2)"])
def test_a_series_in_a_surd_may_end_late(cli, q):
    # 1φ0(q⁻ⁿ; q, z) = (zq⁻ⁿ; q)ₙ, and the series with these z would otherwise diverge.
    sides = f"basic_hyper([({q})**-201], [], {q}, -2)", f"q_pochhammer(-2*({q})**-201, {q}, 201)"
    assert cli("eval", "{}/{}".format(*sides), "--digits", "10").out.strip() in ("1", "1.000000000")
