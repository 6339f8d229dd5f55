"""The non-stationary Heun equation: series and certified eigenvalues. One round, so no cache helps."""

import pytest

import oracle
from oracle.elliptic_jacobi import symbolic_eigenvalue

GENERIC = ("2/7", "3/5", "1/3", "3/4")
CASES = {
    "stationary": (*GENERIC, 0),
    "non-stationary": (*GENERIC, "3/11"),
    "stationary, resonant": ("5/4", "3/4", "1/3", "3/4", 0),
    "non-stationary, resonant": ("1/3", "1/3", "1/3", "1/5", 1),
    "complex": (*GENERIC, "3/11+i"),
}


@pytest.mark.parametrize("case", CASES)
def test_eigenvalue_at_order_40(benchmark, case):
    benchmark.group = "elliptic Jacobi eigenvalue, order 40 (target 2 s for rationals)"
    value = benchmark.pedantic(oracle.elliptic_jacobi_eigenvalue_coefficient, (1, 40, *CASES[case]), rounds=1)
    assert value.exact != 0


@pytest.mark.parametrize("case", ["stationary", "non-stationary", "non-stationary, resonant", "complex"])
def test_polynomial_at_order_20(benchmark, case):
    benchmark.group = "elliptic Jacobi polynomial, order 20 (target 1 s for rationals)"
    terms = benchmark.pedantic(oracle.elliptic_jacobi_z_coefficients, (1, 20, *CASES[case]), rounds=1)
    assert len(terms) == 22


def test_symbolic_eigenvalue_at_order_6(benchmark):
    assert len(benchmark.pedantic(symbolic_eigenvalue, (6,), rounds=1).numerator) > 1000


@pytest.mark.parametrize("q", ["1/100", "1/2"])
def test_certified_eigenvalue(benchmark, q):
    benchmark.group = "certified eigenvalue, 20 digits"
    value = benchmark.pedantic(oracle.elliptic_jacobi_eigenvalue, (1, *GENERIC, q), rounds=1)
    assert value.ball.rel_accuracy_bits() > 66
