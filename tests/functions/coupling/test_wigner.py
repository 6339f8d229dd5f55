from fractions import Fraction
from itertools import product
from math import factorial

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support.enclosures import assert_encloses, repeatable
from support.spin_draws import HALF, SPINS, coupled, signed_square, six_j_arguments, steps
from sympy.physics import wigner

import oracle


def assert_as_sympy(name, *args):
    expected = signed_square(getattr(wigner, name)(*map(sympy.Rational, args)))
    assert signed_square(getattr(oracle, name)(*args).exact) == Fraction(str(expected))


@repeatable(100)
@given(SPINS, SPINS, st.data())
def test_3j_and_clebsch_gordan(j1, j2, data):
    j3 = coupled(data, (j1, j2))
    m1, m2 = (data.draw(st.sampled_from(steps(-j, j))) for j in (j1, j2))
    assert_as_sympy("wigner_3j", j1, j2, j3, m1, m2, -m1 - m2)
    assert_as_sympy("clebsch_gordan", j1, j2, j3, m1, m2, m1 + m2)


@repeatable(60)
@given(st.data())
def test_6j_and_racah_w(data):
    a, b, e, d, c, f = six_j_arguments(data)
    assert_as_sympy("wigner_6j", a, b, e, d, c, f)
    expected = wigner.racah(*map(sympy.Rational, (a, b, c, d, e, f)))
    assert signed_square(oracle.racah_w(a, b, c, d, e, f).exact) == Fraction(str(signed_square(expected)))


@repeatable(40)
@given(st.lists(st.integers(0, 4).map(lambda twice: twice * HALF), min_size=4, max_size=4), st.data())
def test_9j_is_an_overlap_of_coupled_states(spins, data):
    a, b, d, e = spins
    c, f, g, h = (coupled(data, pair) for pair in ((a, b), (d, e), (a, d), (b, e)))
    j = coupled(data, (c, f), (g, h))

    def state(j1, j2, j12, j3, j4, j34, m1, m2, m3, m4):
        couplings = (j1, j2, j12, m1, m2), (j3, j4, j34, m3, m4), (j12, j34, j, m1 + m2, m3 + m4)
        x, y, z = (oracle.clebsch_gordan(*args, args[3] + args[4]).exact for args in couplings)
        return x * y * z

    overlap = sum(
        state(a, b, c, d, e, f, ma, mb, md, me) * state(a, d, g, b, e, h, ma, md, mb, me)
        for ma, mb, md, me in product(*(steps(-x, x) for x in spins))
        if ma + mb + md + me == j
    )
    dimensions = (2 * c + 1) * (2 * f + 1) * (2 * g + 1) * (2 * h + 1)
    assert signed_square(oracle.wigner_9j(a, b, c, d, e, f, g, h, j).exact) * dimensions == signed_square(
        overlap
    )


@pytest.mark.parametrize(
    ("name", "args"),
    [
        ("wigner_3j", (1, 1, 3, 0, 0, 0)),
        ("wigner_3j", (1, 1, 1, 1, 0, 0)),
        ("wigner_3j", (1, 1, 2, 2, -2, 0)),
        ("wigner_3j", (1, 1, 1, 0.5, -0.5, 0)),
        ("wigner_3j", (0.5, 0.5, 0.5, 0.5, -0.5, 0)),
        ("wigner_3j", (2001, 2000, 2000, 0, 0, 0)),
        ("clebsch_gordan", (1, 1, 2, 1, 1, -2)),
        ("wigner_6j", 6 * [0.5]),
        ("wigner_6j", (1, 2, 2, 3, 2, 2)),  # no selection rule explains this one
        ("wigner_9j", (1, 1, 3, 1, 1, 1, 1, 1, 2)),
        ("wigner_9j", 9 * [61]),
        ("wigner_9j", 9 * [401]),
        ("wigner_3j", (3, 3, 2, 2, -2, 0)),  # accidental: 3m² = j(j + 1)
        ("wigner_3j", (9408, 9408, 2, 5432, -5432, 0)),
        ("racah_u", (1, 2, 2, 3, 2, 2)),
        ("racah_w", (1, 1, 1, 1, 3, 1)),
        ("gaunt", (1, 1, 1, 1, -1, 0)),
        ("wigner_d", (1, 2, 0, 1)),
        ("wigner_d", (1, 1, 0, 0)),
    ],
)
def test_exact_zeros(name, args):
    value = getattr(oracle, name)(*args)
    assert value.ball.is_zero()
    assert value.exact == 0


def test_a_large_3j_has_its_closed_form():
    """DLMF 34.3.5, at spins whose factorials are not cached."""
    j, half_sum = 4000, 6000
    ratio = Fraction(factorial(half_sum), factorial(half_sum - j) ** 3)
    square = Fraction(factorial(j) ** 3, factorial(3 * j + 1)) * ratio**2
    assert signed_square(oracle.wigner_3j(j, j, j, 0, 0, 0).exact) == square


@pytest.mark.parametrize(
    ("args", "published"),
    [
        (("3j", 143, 100, 60, -10, 60, -50), "4.16710792865494e-10"),
        (("3j", 200, 200, 200, -10, 60, -50), "0.000749392731398951"),
        (("6j", 128, 120, 72, 112, 48, 80), "1.19377022891155e-17"),
        (("6j", 200, 200, 200, 200, 200, 200), "0.000155903212413242"),
        (("9j", 45, 30, 20, 45, 15, 35, 90, 45, 45), "-6.51130967998823e-7"),
        (("9j", 100, 80, 50, 50, 100, 70, 60, 50, 100), "1.05597798065761e-7"),
        (("9j", 30, 20, 10, 30, 10, 20, 60, 30, 30), "0.000268744961031981"),
        (("9j", 74, 67, 60, 82, 60, 70, 10, 20, 30), "4.94488048916531e-6"),
        (("9j", 94, 67, 86, 61, 73, 52, 70, 60, 80), "-1.86808574631986e-7"),
        (("6j", 600, 600, 600, 600, 600, 600), "-1.03981778344144e-7"),
        (("6j", 10000, 10000, 10000, 10000, 10000, 10000), "2.77031364047054e-8"),
        (("9j", *9 * [1000]), "1.74985138559616e-9"),
        (("6j", *6 * [50_000]), "3.99735184191005e-8"),
        (("9j", *9 * [2000]), "2.75518156585719e-10"),
    ],
)
def test_values_from_wigxjpf(args, published):
    function = {"3j": oracle.wigner_3j, "6j": oracle.wigner_6j, "9j": oracle.wigner_9j}[args[0]]
    assert_encloses(function(*args[1:]).ball, published, 20, known_digits=13)


def test_the_exact_form_waits_until_it_is_asked_for(monkeypatch):
    calls = []
    monkeypatch.setattr(
        "oracle.functions.coupling.factorial_roots._exact_root", lambda *args: calls.append(args)
    )
    value = oracle.wigner_6j(*6 * [200], digits=50)
    assert float(value) == pytest.approx(0.000155903212413242, rel=1e-14, abs=0)
    assert not calls
    _ = value.exact
    assert len(calls) == 1


@pytest.mark.parametrize(
    "args", [(1, 0, 1, 1, 0, -1), (2, 2, 2, 0, 0, 0), (10, 10, 12, 9, 3, -12), (7, 4, 5, -3, 1, 2)]
)
def test_gaunt(args):
    assert_encloses(oracle.gaunt(*args).ball, str(wigner.gaunt(*args).evalf(40)), 20, known_digits=35)


@pytest.mark.parametrize("j", [0, HALF, 1, 5 * HALF, 3])
@pytest.mark.parametrize("beta", ["3/4", "-29/4", "1/2+2i"])
def test_wigner_d_is_the_exponential_of_the_generator(j, beta):
    ms = steps(-j, j)
    with mpmath.workdps(45):
        angle = mpmath.mpc(0.5, 2) if "i" in beta else mpmath.mpf(float(Fraction(beta)))
        raising = mpmath.matrix(
            [[mpmath.sqrt(float((j - n) * (j + n + 1))) * (m == n + 1) for n in ms] for m in ms]
        )
        rotation = mpmath.expm(-angle * (raising - raising.T) / 2)
        for (row, m), (column, n) in product(enumerate(ms), repeat=2):
            value = mpmath.mpmathify(oracle.wigner_d(j, m, n, beta, digits=35))
            assert abs(value - rotation[row, column]) < 1e-33 * abs(value)


def test_wigner_d_overcomes_cancellation():
    with mpmath.workdps(40):
        expected = str(mpmath.legendre(1000, mpmath.cos(2)))
    assert_encloses(oracle.wigner_d(1000, 0, 0, 2).ball, expected, 20, known_digits=30)
    assert oracle.wigner_d(1000, 7, 7, 0).exact == 1


@pytest.mark.parametrize(
    ("name", "args", "error", "message"),
    [
        ("gaunt", (1, 0.5, 0.5, 0, 0.5, -0.5), oracle.DomainError, "l2 = 1/2 is not a non-negative integer"),
        ("gaunt", (1, 1, 200_000, 0, 0, 0), oracle.LimitError, "the spin l3"),
        ("racah_u", (1, 1, -1, 1, 1, 1), oracle.DomainError, "j12 = -1 is negative"),
        ("wigner_d", (1, 0.3, 0, 1), oracle.DomainError, "m1 = 0.3"),
    ],
)
def test_bad_arguments(name, args, error, message):
    with pytest.raises(error, match=message):
        getattr(oracle, name)(*args)
