from fractions import Fraction

import pytest
import sympy
from support.spin_draws import signed_square

import oracle


def s_polynomial(m, k1, k2, x1, x2):
    """Van der Jeugt (5.26), with SymPy's Jacobi polynomial."""
    norm = sympy.factorial(m) / (
        sympy.rf(2 * k1, m) * sympy.rf(2 * k2, m) * sympy.rf(2 * k1 + 2 * k2 + m - 1, m)
    )
    return sympy.sqrt(norm) * (-x1 - x2) ** m * sympy.jacobi(m, 2 * k1 - 1, 2 * k2 - 1, (x2 - x1) / (x2 + x1))


def test_leaves_are_sorted_and_degrees_follow_the_brackets():
    k, x = ["1/3", "2", "3/4"], ["1/5", "-7", "3/2"]
    (k1, k2, k10), (x1, x2, x10) = map(sympy.Rational, k), map(sympy.Rational, x)
    expected = s_polynomial(3, k10, k1, x10, x1) * s_polynomial(2, k2, k10 + k1 + 3, x2, x10 + x1)
    value = oracle.tree_jacobi("(2,(10,1))", k, [3, 2], x)
    assert signed_square(value.exact) == Fraction(str(signed_square(expected)))


def test_it_has_a_value_where_the_variables_cancel():
    assert oracle.tree_jacobi("(1,2)", [0.5, 0.5], [1], [1, -1]).exact ** 2 == 2
    assert oracle.tree_jacobi("(1,2)", [0.5, 0.5], [1], [0, 0]).exact == 0


@pytest.mark.parametrize(
    ("k", "l", "x", "message"),
    [
        ([1, 1], [1, 1], [1, 1, 1], "k needs one number for each leaf .* none for 3"),
        ([1, 1, 1], [1], [1, 1, 1], "l needs .* none for 123"),
        ([1, 1, 1], [1, 1], [1, 1, 1, 1], "x needs .* has 4"),
        ([1, 0, 1], [1, 1], [1, 1, 1], r"k\[1\] = 0 is not a positive"),
        ([1, 1, 1], [1, -1], [1, 1, 1], r"l\[1\] = -1"),
    ],
)
def test_bad_input_is_named(k, l, x, message):
    with pytest.raises(oracle.DomainError, match=message):
        oracle.tree_jacobi("((1,2),3)", k, l, x)
