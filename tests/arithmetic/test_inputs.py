from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from flint import acb, arb, fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st
from support.enclosures import rational, repeatable

import oracle
from oracle import DomainError, LimitError
from oracle.arithmetic.gaussian import gaussian, parts
from oracle.arithmetic.inputs import exact, to_fraction

DOUBLE_TENTH = Fraction(3602879701896397, 2**55)
SINGLE_TENTH = Fraction(13421773, 2**27)


@pytest.mark.parametrize(
    ("raw", "real", "imag"),
    [
        (-7, -7, 0),
        (Fraction(2, 6), "1/3", 0),
        (Decimal("-1.25E-3"), "-1/800", 0),
        (0.1, DOUBLE_TENTH, 0),
        (-0.0, 0, 0),
        (5e-324, Fraction(1, 2**1074), 0),
        (0.1 - 2j, DOUBLE_TENTH, -2),
        (3 + 0j, 3, 0),
        (np.int64(2**63 - 1), 2**63 - 1, 0),
        (np.float64(0.1), DOUBLE_TENTH, 0),
        (np.float32(0.1), SINGLE_TENTH, 0),
        (np.complex64(0.1j), 0, SINGLE_TENTH),
        (mpmath.mpf(-0.1), -DOUBLE_TENTH, 0),
        (mpmath.fadd(1, 2.0**-200, exact=True), 1 + Fraction(1, 2**200), 0),
        (mpmath.mpc(0, 0.1), 0, DOUBLE_TENTH),
        (sympy.Rational(1, 3), "1/3", 0),
        (fmpz(4), 4, 0),
        (arb(0.1), DOUBLE_TENTH, 0),
        (acb(1, -2), 1, -2),
        (oracle.legendre(1, "1/7"), "1/7", 0),
        ("0.1", "1/10", 0),
        ("1/3+2i", "1/3", 2),
        (" ( 2J − .5e1 ) ", -5, 2),
        ("-i", 0, -1),
        ("1/3i", 0, "1/3"),
        ("1.5/2*i", 0, "3/4"),
    ],
)
def test_an_input_means_precisely_its_value(raw, real, imag):
    number = exact(raw)
    assert tuple(map(to_fraction, parts(number))) == (Fraction(real), Fraction(imag))
    assert isinstance(number, fmpq) == (imag == 0)


@repeatable(50)
@given(st.fractions(), st.fractions())
def test_an_exact_number_reads_back(real, imag):
    number = gaussian(rational(real), rational(imag))
    assert exact(str(number)) == number


@pytest.mark.parametrize(
    "raw",
    [
        float("nan"),
        float("inf"),
        complex(1, float("nan")),
        Decimal("NaN"),
        mpmath.inf,
        np.float32("inf"),
        "nan",
    ],
)
def test_non_finite_input_is_refused(raw):
    with pytest.raises(DomainError, match=r"^legendre: x: .*finite"):
        oracle.legendre(2, raw)


@pytest.mark.parametrize(
    "raw",
    [
        *("", "1 2", "1+2", "i+i", "1/0", "1/", "--1", "2*", "1e", "0x10", "١"),
        *(None, True, b"1", [10**5000], np.ones(2), arb(1, 1), mpmath.pi),
        oracle.hyp1f1(1, 2, 1),
        oracle.wigner_3j(1, 1, 0, 0, 0, 0).exact,
    ],
)
def test_what_is_not_an_exact_number_is_refused_in_one_line(raw):
    with pytest.raises(DomainError) as caught:
        exact(raw)
    assert len(str(caught.value).splitlines()) == 1


@pytest.mark.parametrize(
    "raw",
    [
        "1e999999999999",
        "1e-200001",
        "1" * 200_001,
        Decimal("1e999999999"),
        1 << 10**6,
        mpmath.ldexp(1, 10**12),
    ],
    ids=lambda raw: type(raw).__name__,
)
def test_an_enormous_number_is_refused(raw):
    with pytest.raises(LimitError):
        exact(raw)


def test_a_number_longer_than_python_will_parse():
    assert exact("9" * 5000) == fmpz(10) ** 5000 - 1
