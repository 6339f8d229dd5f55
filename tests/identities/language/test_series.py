"""Series and elimination where a term cannot be told from 0, or the point is singular."""

import pytest

from oracle import DomainError, LimitError, PrecisionError
from oracle.arithmetic.value import Accuracy, Value
from oracle.identities.language.evaluation import evaluate


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("coefficient(coefficient(1/(s + sin(t) - t), s, 0), t, -3)", -6),
        ("coefficient(det([[t - t, 1], [1, 1]]), t, 0)", -1),
        ("det([[0*pi, 1], [exp(1e-60) - 1, 1]])", -1e-60),
        ("im(coefficient(sqrt(t - 4), t, 1))", -1 / 4),
        ("im(limit(sqrt(cos(t) - 2), t, 0))", 1),
        ("im(limit(sqrt(t - i), t, i - 4))", 2),
        ("im(limit(sqrt(-4*bessel_j(0, t)), t, 0))", 2),
        ("limit(hyp2f1(-5/2, 1, 1, z) + 1, z, 1)", 1),
        ("pochhammer(-2, 0*pi + 1) + binomial(-3, 0*pi + 2)", 4),
    ],
)
def test_values(formula, expected):
    result = evaluate(formula)
    assert float(Value(lambda: result, Accuracy.read(20))) == expected


@pytest.mark.parametrize(
    "formula",
    [
        "limit(t/sin(pi + t), t, 0)",  # −1
        "coefficient(1/sin(pi + t), t, -1)",  # −1
        "limit(t/sqrt(sin(pi) + t**2), t, 0)",  # ±1
        "limit(1/(t - t), t, 0)",
        "limit(sqrt(-1 - i*sin(pi)*t), t, 0)",
        "limit(sqrt(-1 - hyp2f1(-81/2, 1, 1, 1 + t)), t, 0)",  # (−t)^(81/2) is not real for t > 0
        "limit((sin(t) - sin(1))/(t - 1), t, 1)",  # cos 1
    ],
)
def test_a_term_that_may_be_zero_leaves_the_value_undecided(formula):
    with pytest.raises(PrecisionError):
        evaluate(formula)


@pytest.mark.parametrize(
    "formula",
    [
        "limit(hyp2f1(-3/2, 1, 1, z)**2/(1 - z)**3, z, 1)",  # 1, though two Taylor terms would give 0
        "limit(sqrt(-1 - i*t**2), t, 0)",  # −i for real t, where the value at 0 is i
        "limit(sqrt(-1 + i*(cos(t) - 1)), t, 0)",  # the same, though its first terms are real
        "limit(limit(sqrt(-1 + s + i*(cos(t) - 1)), s, 0), t, 0)",
        "limit(sqrt(-1 + i*t**2*(cos(1e-40) - 1)), t, 0)",
        "limit(hyp2f1(1, 1, 2, 2 + i*(1 - cos(t))), t, 0)",
        "limit(log(-1 + i*t), t, 0)",
        "limit(hyp2f1(1, 1, 2, 2 + i*t), t, 0)",
        "coefficient(1/(0*t), t, 0)",
    ],
)
def test_there_is_no_series_at_a_branch_point_or_across_a_cut(formula):
    with pytest.raises(DomainError):
        evaluate(formula)


@pytest.mark.parametrize(
    "formula",
    [
        "coefficient((1/3 + t)**(10**6), t, 200)",
        "sum(len(range(10**5)) for k in range(10**5))",
        "matmul([[2**(3*10**7//2)]], [[2**(3*10**7//2)]], [[2**(3*10**7//2)]])",
    ],
)
def test_runaway_work_is_refused(formula):
    with pytest.raises(LimitError):
        evaluate(formula)
