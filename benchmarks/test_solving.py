"""Exact solutions. The target is under a second for a polynomial solution of degree 200."""

import pytest

from oracle.solving import Equation

JACOBI = "(1 - x^2)y'' + (2/7 - 1/3 - (1/3 + 2/7 + 2)x)y' + 200(201 + 1/3 + 2/7)y"
EQUATIONS = {
    "jacobi": JACOBI,
    # Jacobi's equation of degree 50 at x^4 + x/3, whose recurrence has many terms.
    "pulled-back": (
        "(1 - (x^4 + x/3)^2)((4x^3 + 1/3)y'' - 12x^2y') + (4x^3 + 1/3)^2(1/5 - 7/3 (x^4 + x/3))y'"
        " + 50(49 + 7/3)(4x^3 + 1/3)^3y"
    ),
}


@pytest.mark.parametrize("name", EQUATIONS)
def test_degree_200(benchmark, name):
    (p,) = benchmark(lambda: Equation(EQUATIONS[name]).polynomial_solutions())
    assert p.degree == 200


def test_iteration_to_degree_200(benchmark):
    assert benchmark(Equation(JACOBI).asymptotic_iteration, 200).delta.is_zero()


def test_heun_polynomials_of_degree_20(benchmark):
    equation = Equation("x(x - 1)(x - 3)y'' + (2x^2 - x/3 + 1/2)y' = (420x + q)y")
    assert len(benchmark(equation.special_cases, 20)) == 21


def test_icosahedral_equation(benchmark):
    equation = Equation("x(1 - x)y'' + (1/2 - 7/6 x)y' + 11/3600 y")
    assert benchmark(equation.liouvillian).group == "icosahedral"
