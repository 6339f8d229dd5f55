from fractions import Fraction

import mpmath
import pytest
from support.enclosures import assert_encloses

import oracle
from oracle import DomainError, LimitError


def exactly(values):
    return [value.exact for value in values]


def test_series_of_elementary_cases():
    assert exactly(oracle.heun_series("g", 3, [2, 2, 1, 1, 2, 1])) == [Fraction(1, k) for k in (1, 2, 3, 4)]
    exponential = [Fraction(1, k) for k in (1, 1, 2, 6)]
    assert exactly(oracle.heun_series("c", 3, [-1, -1, 1, 0, -1])) == exponential
    assert exactly(oracle.heun_series("b", 3, [1, 0, 1, -1, 0])) == exponential
    assert exactly(oracle.heun_series("t", 3, [0, -1, 0, 0, 0])) == [1, 0, 0, Fraction(1, 6)]
    assert exactly(oracle.heun_series("d", 3, [1, 0, 0, 1, 0])) == [1, 0, Fraction(1, 2), Fraction(-1, 2)]


def test_lame_eigenvalues_are_surds():
    """DLMF 29.12: for ν = 2, h = 2(1 + k²) ± 2√(1 − k² + k⁴), with a = 1/k² and q = −ah/4."""
    low, high = exactly(oracle.heun_eigenvalues("g", 1, [2, "3/2", "1/2", "1/2"]))
    assert (low + high, low * high) == (-3, Fraction(3, 2))
    assert float(low) < float(high)


@pytest.mark.parametrize(
    ("family", "parameters", "complete"),
    [
        ("g", [3, "1/3", "2/5", "3/7"], lambda q, a, *rest: (a, q, -5, *rest)),
        ("g", ["1+i", "i", "2/5", "3/7"], lambda q, a, *rest: (a, q, -5, *rest)),
        ("c", ["2/5", "3/7", 2], lambda q, *rest: (q, -10, *rest)),
        ("b", ["2/5", "3/7", -1], lambda q, *rest: (q, 5, *rest)),
    ],
)
def test_polynomials_are_the_heun_functions_of_their_eigenvalues(family, parameters, complete):
    eigenvalues = oracle.heun_eigenvalues(family, 5, parameters, digits=60)
    reals = [complex(q).real for q in eigenvalues]
    assert reals == sorted(set(reals))
    assert len(reals) == 6
    for m, q in enumerate(eigenvalues):
        arguments = complete(q.ball.mid(), *parameters)
        assert all(abs(complex(c)) < 1e-45 for c in oracle.heun_series(family, 8, arguments)[6:])
        expected = getattr(oracle, f"heun_{family}")(*arguments, -2, digits=40).ball.mid()
        assert_encloses(oracle.heun_polynomial(family, 5, m, parameters, -2).ball, expected, 20, 35)


def test_rational_and_repeated_eigenvalues():
    assert exactly(oracle.heun_eigenvalues("c", 3, [1, 1, 0])) == [0, 2, 6, 12]
    assert (
        oracle.heun_polynomial("c", 3, 3, [1, 1, 0], "1/2").exact == 0
    )  # the Legendre polynomial P₃(1 − 2z)
    assert exactly(oracle.heun_eigenvalues("b", 1, [1, 2, 1])) == [1, 1]


def test_eigenvalues_of_high_degree_add_up_to_the_trace():
    with mpmath.workdps(60):
        total = sum(
            mpmath.mpmathify(q.ball.mid()) for q in oracle.heun_eigenvalues("b", 40, [1, 1, -1], digits=30)
        )
        assert abs(total - 820) < 1e-25


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: oracle.heun_series("g", 2, [1, 2]), DomainError, r"must be \[a, q, alpha"),
        (lambda: oracle.heun_series("b", 2, [1, 2, 0, 1, 1]), DomainError, "see heun_b_local"),
        (lambda: oracle.heun_series("t", 10**5, [1, 2, 0, 1, 1]), LimitError, "size of a series"),
        (lambda: oracle.heun_eigenvalues("t", 2, [1, 2, 3]), DomainError, "family = 't' is not"),
        (lambda: oracle.heun_eigenvalues("c", 1000, [1, 2, 3]), LimitError, "the degree n"),
        (lambda: oracle.heun_polynomial("c", 2, 3, [1, 2, 3], 1), DomainError, "m = 3 is above n = 2"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
