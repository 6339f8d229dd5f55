import math
from fractions import Fraction

import mpmath
import pytest

import oracle


def test_the_solutions_of_degree_one():
    for species, sign, wave in (("cos", 1, math.cos), ("sin", -1, math.sin)):
        assert [x.exact for x in oracle.whittaker_hill_eigenvalues(1, species, 3)] == [
            1 + 3 * sign - Fraction(9, 8)
        ]
        true = math.exp(1.5 * math.sin(0.5) ** 2) * wave(0.5)
        assert float(oracle.whittaker_hill(1, 0, species, 3, 0.5)) == pytest.approx(true)


def test_degree_two_with_its_repeated_eigenvalue():
    # A + ℓ²/8 = 2 ± 2√(1 + ℓ²)
    found = oracle.whittaker_hill_eigenvalues(2, "cos", "3/4")
    assert [x.exact + Fraction(9, 128) for x in found] == [Fraction(-1, 2), Fraction(9, 2)]
    assert [x.exact for x in oracle.whittaker_hill_coefficients(2, 0, "cos", "3/4")] == [-3, 1]
    assert [complex(x) for x in oracle.whittaker_hill_eigenvalues(2, "cos", 1j)] == [2.125, 2.125]


def test_eigenvalues_that_are_very_near_the_real_axis():
    found = oracle.whittaker_hill_eigenvalues(11, "cos", "1e-30i")
    with mpmath.workdps(450):
        half, matrix = mpmath.mpc(0, "1e-30") / 2, mpmath.zeros(6)
        for j, k in enumerate(range(1, 12, 2)):
            matrix[j, j] = k * k - half**2 / 2 + 12 * half * (k == 1)
            if j:
                matrix[j, j - 1], matrix[j - 1, j] = (13 - k) * half, (11 + k) * half
        true = sorted(mpmath.eig(matrix, right=False), key=mpmath.re)
        assert 0 < abs(true[-1].imag) < mpmath.mpf("1e-340")
        assert [complex(x) for x in found] == [complex(x) for x in true]


@pytest.mark.parametrize(("n", "species"), [(0, "cos"), (4, "cos"), (4, "sin"), (5, "cos"), (5, "sin")])
def test_lambda_against_the_trapezoidal_rule(n, species):
    ell, nu, z = -1.5, n // 4, 0.75
    with mpmath.workdps(20):
        total = 0
        for j in range(48):
            t = 2 * math.pi * j / 48
            kernel = mpmath.cos(z - t) ** n * mpmath.exp(ell / 2 * (mpmath.sin(z) ** 2 + mpmath.sin(t) ** 2))
            total += kernel * float(oracle.whittaker_hill(n, nu, species, ell, t)) * 2 * math.pi / 48
    true = float(oracle.whittaker_hill(n, nu, species, ell, z)) / total
    assert float(oracle.whittaker_hill_lambda(n, nu, species, ell)) == pytest.approx(true, rel=1e-11)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 0, "sin", 1, 1), "needs n >= 1"),
        ((4, 2, "sin", 1, 1), "nu = 2 is above 1"),
        ((2, 0, "cos", 0, 1), "ell = 0"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(oracle.DomainError, match=message):
        oracle.whittaker_hill(*arguments)
