import math
from fractions import Fraction

import mpmath
import pytest
from scipy.special import ellip_harm
from support.enclosures import assert_encloses

import oracle


@pytest.mark.parametrize(
    ("n", "species", "h"),
    [(0, "u", 0), (1, "s", "4/3"), (1, "c", 1), (1, "d", "1/3"),
     (2, "sc", "13/3"), (2, "sd", "7/3"), (2, "cd", "4/3"), (3, "scd", "16/3")],
)  # fmt: skip
def test_the_lowest_eigenvalue_of_each_species(n, species, h):
    assert [x.exact for x in oracle.lame_eigenvalues(n, species, "1/3")] == [Fraction(h)]


@pytest.mark.parametrize("k2", [0.3, 1, -2, 5, 0.5 + 1j])
def test_the_eigenvalues_of_degree_two(k2):
    root = (1 - k2 + k2 * k2 + 0j) ** 0.5
    found = [complex(x) for x in oracle.lame_eigenvalues(2, "u", k2)]
    assert found == pytest.approx([2 * (1 + k2 - root), 2 * (1 + k2 + root)])


@pytest.mark.parametrize("n", range(8))
@pytest.mark.parametrize("s", [-1.25, 0.5, 2.5, 4])
def test_all_species_against_scipy(n, s):
    for p in range(1, 2 * n + 2):
        assert float(oracle.ellipsoidal_harmonic(5, 8, n, p, s)) == pytest.approx(
            ellip_harm(5, 8, n, p, s), rel=1e-9
        )


def test_the_value_at_which_scipy_loses_its_digits():
    """SciPy 1.17 is 6% off. mpmath solves (s² − 5)(s² − 8)E″ + s(2s² − 13)E′ + (a − 1640s²)E = 0."""
    with mpmath.workdps(80):
        matrix = mpmath.zeros(21)
        for j in range(21):
            matrix[j, j] = 13 * (2 * j) ** 2
            if j:
                matrix[j - 1, j] = -40 * 2 * j * (2 * j - 1)
                matrix[j, j - 1] = 1640 - (2 * j - 2) * (2 * j - 1)
        values, vectors = mpmath.eig(matrix)
        top = max(range(21), key=lambda k: values[k].real)
        true = sum(vectors[j, top] / 4**j for j in range(21)) / vectors[20, top]
        assert_encloses(oracle.ellipsoidal_harmonic(5, 8, 40, 21, 0.5).ball, true.real, 20)
    assert abs(-155.23584040712686 / true.real - 1) == pytest.approx(0.059, abs=0.001)


def test_the_two_forms_agree():
    sn = float(oracle.jacobi_sn("5/8", 0.75))
    algebraic = float(oracle.ellipsoidal_harmonic(5, 8, 5, 11, math.sqrt(5) * sn))
    assert algebraic == pytest.approx(25 * math.sqrt(8) * float(oracle.lame(5, 1, "scd", "5/8", 0.75)))


def test_exact_values():
    assert oracle.ellipsoidal_harmonic(4, 9, 3, 4, 2).exact == 0
    assert oracle.ellipsoidal_harmonic(5, 8, 2, 5, 3).exact == 2
    assert oracle.lame(5, 1, "s", 0.5, 0).exact == 0
    assert float(oracle.lame(4, 1, "u", 0.3, 0)) == float(oracle.lame_coefficients(4, 1, "u", 0.3)[0])


def test_lambda_against_mpmath():
    with mpmath.workdps(20):
        k, a = mpmath.sqrt(0.25), [mpmath.mpmathify(x) for x in oracle.lame_coefficients(5, 1, "s", 0.25)]

        def polynomial(sn):
            return sn * mpmath.polyval(a[::-1], sn * sn)

        def integrand(angle):
            sn = mpmath.sin(angle)
            return mpmath.legendre(5, k * sn) * polynomial(sn) / mpmath.sqrt(1 - (k * sn) ** 2)

        true = polynomial(1) / (4 * mpmath.quad(integrand, [0, mpmath.pi / 2]))
    assert float(oracle.lame_lambda(5, 1, "s", 0.25)) == pytest.approx(true, rel=1e-13)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("lame", (4, 0, "s", 0.5, 1), "has the degrees n = 1, 3, 5"),
        ("lame", (1, 0, "scd", 0.5, 1), "has the degrees n = 3, 5, 7"),
        ("lame", (4, 0, "x", 0.5, 1), "species = 'x' is not"),
        ("lame", (4, 2, "sc", 0.5, 1), "nu = 2 is above 1"),
        ("lame", (4, 0, "u", 0, 1), "k2 = 0"),
        ("lame_lambda", (1, 0, "c", 0.5), "vanishes identically"),
        ("lame_lambda", (1, 0, "s", 1), "not between 0 and 1"),
        ("ellipsoidal_harmonic", (8, 5, 1, 1, 1), "0 < h2 < k2"),
        ("ellipsoidal_harmonic", (5, 8, 1, 0, 1), "p = 0 is not between 1 and"),
        ("ellipsoidal_harmonic", (5, 8, 1, 4, 1), "p = 4 is not between 1 and"),
        ("ellipsoidal_harmonic", (5, 8, 1, 1, 1j), "not real"),
    ],
)
def test_refusals(name, arguments, message):
    with pytest.raises(oracle.DomainError, match=message):
        getattr(oracle, name)(*arguments)
