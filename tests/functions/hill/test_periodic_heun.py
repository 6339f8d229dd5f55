import pickle
from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq
from support.enclosures import assert_encloses, to_mpmath

import oracle
from oracle.arithmetic.context import working_precision
from oracle.arithmetic.lazy import enclosure
from oracle.arithmetic.number import to_acb

SIGNS = [{"eps0": eps0, "eps_inf": eps} for eps0 in (1, -1) for eps in (1, -1)]


def test_the_worked_example():
    assert str(oracle.periodic_heun_eigenvalues(2, 1, -1, digits=15)[0]) == "-7.95284893355024"
    assert str(oracle.periodic_heun_norm(2, 0, 1, -1, digits=15)) == "73.4086820417636"
    assert str(oracle.periodic_heun_lambda(2, 0, 1, -1, digits=15)) == "0.102509476403129"


@pytest.mark.parametrize("signs", SIGNS)
@pytest.mark.parametrize(("K3", "K0"), [("3/2", "-4/9"), (1, -2), ("1+i", "2-i"), (-1, "3+4i"), (2, 3)])
def test_values_solve_the_equation_by_mpmath(K3, K0, signs):
    n, nu = 3, 2
    with mpmath.workdps(25):
        k3, k0 = to_mpmath(K3), to_mpmath(K0)
        k1 = mpmath.mpmathify(oracle.periodic_heun_eigenvalues(n, K3, K0, **signs)[nu])
        k2 = -(k3**2) / 4 - 2 * signs["eps_inf"] * (n + 1 + signs["eps0"] * mpmath.sqrt(-k0))
        start, stop = (
            [
                mpmath.mpmathify(f(n, nu, K3, K0, z, **signs))
                for f in (oracle.periodic_heun, oracle.periodic_heun_prime)
            ]
            for z in (0, "1/8")
        )
        solution = mpmath.odefun(
            lambda z, f: [f[1], -mpmath.polyval([-1, k3, k2, k1, k0], mpmath.exp(z)) * f[0]], 0, start
        )
        assert all(abs(a / b - 1) < 1e-20 for a, b in zip(solution(0.125), stop, strict=True))


def test_a_repeated_eigenvalue_has_one_solution_whose_norm_is_zero():
    # For n = 1 the discriminant is K₃² − 8ε(1 + 2d).
    assert [x.exact for x in oracle.periodic_heun_eigenvalues(1, 4, "-1/4", eps_inf=1)] == [6, 6]
    assert [complex(x) for x in oracle.periodic_heun_eigenvalues(1, "4i", "-1/4")] == [-6j, -6j]
    for nu in (0, 1):
        assert [x.exact for x in oracle.periodic_heun_coefficients(1, nu, 4, "-1/4", eps_inf=1)] == [-1, 1]
        assert oracle.periodic_heun_norm(1, nu, "4i", "-1/4").exact == 0
    assert oracle.periodic_heun(1, 0, 4, "-1/4", 0, eps_inf=1).exact == 0
    assert 0 < abs(complex(oracle.periodic_heun_norm(1, 0, "1e-40+4i", "-1/4"))) < 1e-18


def test_real_and_zero_eigenvalues_are_recognised_for_irrational_exponents():
    found = oracle.periodic_heun_eigenvalues(3, 1, -2, eps0=-1)
    assert [isinstance(x.ball, arb) for x in found] == [True, True, False, False]
    assert complex(found[2]) == complex(found[3]).conjugate()
    assert oracle.periodic_heun_eigenvalues(2, 0, "2+i")[1].exact == 0
    assert float(oracle.periodic_heun_eigenvalues(0, 0, "2+i")[0]) == 0


def test_the_determinant_is_exact_where_it_can_be():
    # (K₁ + K₃(1/2 + d))(K₁ + K₃(3/2 + d)) − 2(1 + 2d)
    assert oracle.periodic_heun_determinant(1, 1, -1, "1/2").exact == 0
    assert set(oracle.periodic_heun_determinant(1, 0, -2, 0).exact.terms) == {(-2, 1), (-4, 2)}
    assert complex(oracle.periodic_heun_determinant(1, 0, "i", 0)) == pytest.approx(-2 - 4 * (-1j) ** 0.5)


def test_solutions_of_the_smaller_exponent_include_those_of_the_larger():
    coefficients = oracle.periodic_heun_coefficients(4, 0, "1/3", -1, eps0=-1)
    assert [x.ball.is_zero() for x in coefficients] == [True, True, False, False, False]
    assert float(oracle.periodic_heun(4, 0, "1/3", -1, 0.5, eps0=-1)) == float(
        oracle.periodic_heun(2, 0, "1/3", -1, 0.5)
    )


def test_a_high_degree_reaches_its_digits():
    n = 150
    total = sum(Fraction(float(x)) for x in oracle.periodic_heun_eigenvalues(n, 1, -1))
    assert total == pytest.approx(-(n + 1) * (n + 3) / 2, rel=1e-13)
    assert oracle.periodic_heun_norm(n, 70, -3, -2, digits=60).ball > 0


def test_the_norm_against_mpmath_when_the_moments_cancel():
    with mpmath.workdps(45):
        a = [mpmath.mpmathify(x) for x in oracle.periodic_heun_coefficients(2, 1, -30, -1)]
        true = mpmath.quad(
            lambda y: (y * mpmath.polyval(a[::-1], y)) ** 2 * mpmath.exp(-y * (y + 30)), [0, 1, 6]
        )
        assert_encloses(oracle.periodic_heun_norm(2, 1, -30, -1).ball, true, 20, 35)


def test_a_value_pickles_and_refines():
    value = oracle.periodic_heun(2, 1, 1, -2, 0.25, eps_inf=1, digits=3)
    assert complex(pickle.loads(pickle.dumps(value))) == complex(
        oracle.periodic_heun(2, 1, 1, -2, 0.25, eps_inf=1)
    )


@pytest.mark.parametrize("K3", ["pi", "pi + i", "sqrt(2)"])
def test_inexact_parameters_in_formulas(cli, K3):
    eigenvalues = f"periodic_heun_eigenvalues(2, {K3}, -1, eps_inf=1)"
    run = cli("eval", f"re(sum({eigenvalues})/({K3}))", "--digits", 60)
    assert run.out.strip() == "7.5" + "0" * 58


def test_an_inexact_exponent_in_a_formula(cli):
    run = cli(
        "eval", "abs(sum(periodic_heun_eigenvalues(2, 1, pi + i))/(3/2 + sqrt(-pi - i)))", "--digits", 60
    )
    assert run.out.strip() == "3." + "0" * 59


@pytest.mark.parametrize(
    ("name", "arguments", "options", "message"),
    [
        ("periodic_heun", (2, 3, 1, -1, 0), {}, "nu = 3 is above 2"),
        ("periodic_heun", (2, 0, 1, -1, 0), {"eps0": 0}, "eps0 = 0 is not -1 or 1"),
        ("periodic_heun_norm", (1, 0, 1, "-1/4"), {"eps0": -1}, "needs Re sqrt"),
        ("periodic_heun_norm", (1, 0, 1, "3/4-i"), {"eps0": -1}, "needs Re sqrt"),
        ("periodic_heun_lambda", (1, 0, 1, -1), {"eps0": -1}, "needs Re sqrt"),
        ("periodic_heun_lambda", (1, 0, 1, -1), {"path": "segment"}, "vanishes identically unless"),
        ("periodic_heun_lambda", (1, 0, 1, -2), {"eps0": -1, "path": "segment"}, "must be an integer"),
        (
            "periodic_heun_lambda",
            (4, 0, "1/3", -1),
            {"eps0": -1, "path": "segment"},
            "for this eigenfunction",
        ),
    ],
)
def test_refusals(name, arguments, options, message):
    with pytest.raises(oracle.DomainError, match=message):
        getattr(oracle, name)(*arguments, **options)


def test_limits():
    with pytest.raises(oracle.LimitError, match="1,000"):
        oracle.periodic_heun_eigenvalues(1001, 1, -1)
    with pytest.raises(oracle.LimitError, match="300"):
        oracle.periodic_heun_eigenvalues(300, 1j, -1)


def test_eigenvalues_that_a_ball_does_not_separate_are_not_taken_for_a_repeated_one():
    """The two meet at K3 = 4. Beside it the norm is small, but not 0."""

    def norm(K3):
        return to_acb(enclosure(oracle.periodic_heun_norm.evaluate(1, 0, K3, fmpq(-1, 4), eps_inf=1)))

    K3 = 4 + fmpq(1, 2**100)
    with working_precision(400):
        expected = norm(K3)
        assert abs(expected) > 0
    for bits in (64, 400):
        with working_precision(bits):
            assert (found := norm(arb(K3) + arb(0, 2.0**-bits))).overlaps(expected)
    assert found.rel_accuracy_bits() > 50
