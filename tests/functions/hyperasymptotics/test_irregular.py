import pickle
from fractions import Fraction

import mpmath
import pytest
from flint import arb
from mpmath import mp
from support.enclosures import assert_encloses, to_mpmath

import oracle
from oracle import DomainError, LimitError
from oracle.ode import Equation

EXAMPLE = [["9/16", 0, "5/4"], ["-3/4", 0, -3], ["1/2", 0, "9/4"], [0, 0, -3], [0, 0, 1]]
KUMMER = [["-1/3"], ["3/4", -1], [0, 1]]


@pytest.fixture(autouse=True)
def _fifty_digits():
    with mpmath.workdps(50):
        yield


def kummer(a, b, scale=1):
    """The equation of U(a, b, scale·z)."""
    return [[-to_mpmath(a) * scale], [b, -scale], [0, 1]]


@pytest.mark.parametrize(("a", "b"), [(0.375, 0.75), (1, 1), (-2, 0.5), (2.5 + 1j, -3), (20.5, 3)])
@pytest.mark.parametrize("z", [2, 0.01j, -3 + 1j, -2 - 5j, 10**6, 40j])
def test_tricomi_function(a, b, z):
    assert_encloses(oracle.irregular_solution(kummer(a, b), 0, 3, z).ball, mp.hyperu(a, b, z), 20)


def test_the_phase_of_z_follows_eta():
    a, b, z = mp.mpf(1) / 3, mp.mpf(3) / 4, mp.mpc(-2, -1)
    # DLMF 13.2.42 at ph z + 2π, and the same equation's second solution.
    turned = mp.gamma(1 - b) / mp.gamma(a - b + 1) * mp.hyp1f1(a, b, z)
    turned += (
        mp.gamma(b - 1) / mp.gamma(a) * mp.expjpi(-2 * b) * z ** (1 - b) * mp.hyp1f1(a - b + 1, 2 - b, z)
    )
    assert_encloses(oracle.irregular_solution(KUMMER, 0, 0.001, z).ball, turned, 20)
    second = mp.exp(z) * mp.expjpi(a - b) * mp.hyperu(b - a, b, -z)
    assert_encloses(oracle.irregular_solution(KUMMER, 1, 0, z).ball, second, 20)
    assert_encloses(oracle.irregular_solution(KUMMER, 1, 6, z).ball, second * mp.expjpi(2 * (b - a)), 20)
    assert_encloses(
        oracle.irregular_solution_prime(KUMMER, 0, 3, z).ball, -a * mp.hyperu(a + 1, b + 1, z), 20
    )


def test_irrational_rates():
    p, rate, nu = [["-1/9", 0, -2], [0, 1], [0, 0, 1]], mp.sqrt(2), mp.mpf(1) / 3
    assert_encloses(oracle.irregular_exponents(p)[0][0].ball, -rate, 20)
    assert_encloses(oracle.irregular_coefficients(p, 0, 2)[1].ball, (4 * nu**2 - 1) / (8 * rate), 20)
    value = oracle.irregular_solution(p, 0, 3, 1.5)
    assert isinstance(value.ball, arb)
    assert_encloses(value.ball, mp.sqrt(2 * rate / mp.pi) * mp.besselk(nu, rate * 1.5), 20)
    assert_encloses(oracle.stokes_multiplier(p, 1, 0).ball, 2j * mp.cospi(nu), 20)  # DLMF 10.34.4


@pytest.mark.parametrize("square", [2, -2, 1j])
@pytest.mark.parametrize("nu", [0, 0.25 + 1j])
def test_bessel_multipliers_between_irrational_rates(square, nu):
    """K_ν(x·e^(πi)) + K_ν(x·e^(−πi)) = 2·cos(πν)·K_ν(x) gives both, in every direction."""
    p = [[-nu * nu, 0, -square], [0, 1], [0, 0, 1]]
    with mpmath.workdps(30):
        for j, k in ((0, 1), (1, 0)):
            found = mp.mpmathify(oracle.stokes_multiplier(p, j, k, digits=15))
            assert abs(found / (2j * mp.cospi(nu)) - 1) < 1e-14


def test_first_order_and_the_side_of_a_cut():
    p = [["1/2", -1], [-1, 1]]  # w = e^z·(z − 1)^(1/2)
    assert_encloses(oracle.irregular_solution(p, 0, 3, 0.75).ball, mp.exp(0.75) * 0.5j, 20)


def test_constant_coefficients_have_exact_zeros_as_multipliers():
    p = [[-1], [], [1]]
    assert oracle.stokes_multiplier(p, 0, 1).exact == 0
    assert_encloses(oracle.irregular_solution(p, 1, 1, 2 + 1j).ball, mp.exp(2 + 1j), 20)


@pytest.mark.parametrize(("a", "b"), [(0.375, 0.75), (1, 1), (2.5 + 1j, -3), (0.5, 1.25 - 2j)])
@pytest.mark.parametrize("scale", [1, 2 + 1j, 1 - 3j])
def test_kummer_multipliers(a, b, scale):
    """DLMF 13.2.12, for the solutions that start with z^−a and e^(scale·z)·z^(a−b)."""
    p, power = kummer(a, b, scale), mp.mpc(scale) ** (2 * a - b)
    up = 2j * mp.pi * mp.expjpi(b - 2 * a) * mp.rgamma(a) * mp.rgamma(1 + a - b) * power
    down = (
        2j
        * mp.pi
        * mp.expjpi(2 * a - b)
        * mp.rgamma(1 - a)
        * mp.rgamma(b - a)
        / (-mp.mpc(scale)) ** (2 * a - b)
    )
    assert_encloses(oracle.stokes_multiplier(p, 1, 0).ball, up, 20)
    assert (
        abs(complex(oracle.stokes_multiplier(p, 0, 1, abs_tol=1e-25).ball) - down)
        <= 1e-14 * abs(down) + 1e-25
    )


@pytest.mark.parametrize(("j", "k"), [(0, 1), (1, 0), (2, 0), (0, 2)])
def test_each_multiplier_is_the_jump_of_a_solution(j, k):
    p = [[1, -1], [2], ["1/3"], [0, 2]]  # the λ's are the cube roots of 1/2
    rates = [complex(rate.ball) for rate, _ in oracle.irregular_exponents(p)]
    theta = float(mp.arg(rates[j] - rates[k]))
    z = complex(2 * mp.expj(mp.pi - theta))

    def w(index, turn):
        return mp.mpmathify(oracle.irregular_solution(p, index, theta + turn, z, digits=30))

    assert_encloses(oracle.stokes_multiplier(p, j, k).ball, (w(k, 0.1) - w(k, -0.1)) / w(j, -0.1), 20, 25)


def test_the_example_as_the_text_computes_it():
    """Sum the series far out where w₃ is recessive, and integrate the equation inwards."""
    z, far = 7 + 7j, mp.mpc(7, 90)
    a = [mp.mpmathify(x) for x in oracle.irregular_coefficients(EXAMPLE, 1, 100, digits=50)]
    initial = list(mp.diffs(lambda x: mp.exp(1j * x) * mp.polyval(a[::-1], 1 / x), far, 3))
    true = mp.mpmathify(Equation(EXAMPLE).solve(initial, [far, z], digits=35))
    assert_encloses(oracle.irregular_solution(EXAMPLE, 1, 2, z, digits=30).ball, true, 30, 33)


def test_exact_results_and_pickling():
    assert [x.exact for x in oracle.irregular_coefficients(KUMMER, 0, 2)] == [1, Fraction(-7, 36)]
    assert oracle.irregular_coefficients(KUMMER, 0, 0) == ()
    value = pickle.loads(pickle.dumps(oracle.irregular_solution(KUMMER, 0, 3, 2)))
    assert float(value) == float(mp.hyperu(mp.mpf(1) / 3, 0.75, 2))


def test_a_formula_differentiates_a_solution_and_takes_an_inexact_point(cli, spec):
    let = {"w": "irregular_solution([[-1/3], [3/4, -1], [0, 1]], 0, pi, exp(z))"}
    claim = "diff(w, z, 2) == diff(hyperu(1/3, 3/4, exp(z)), z, 2)"
    assert cli("verify", spec(claim, {"z": "choice(1 + 2i)"}, let=let)).status == 0


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("irregular_exponents", ([[1, 1], [0, -2], [0, 1]],), "two λ's are equal; .* outside the class"),
        ("irregular_exponents", ([[0, -1], [0, -2j], [0, 1]],), "two λ's are equal"),
        ("irregular_exponents", ([[4], [], [-4], [], [1]],), "two λ's are equal"),
        ("irregular_exponents", ([[0, -1], [], [1]],), "rank at infinity is above one; .* outside the class"),
        ("irregular_exponents", ([[1], [0]],), "pn must not be 0"),
        ("irregular_exponents", ([1, 2],), "1 is not a list"),
        ("irregular_exponents", ("w''",), "not a list of polynomials"),
        ("irregular_coefficients", (KUMMER, 2, 3), "numbered from 0 to 1"),
        ("irregular_solution", (KUMMER, 0, 0, 1), "not admissible"),
        ("irregular_solution", (KUMMER, 0, 1j, 1), "not a real angle"),
        ("irregular_solution", (KUMMER, 0, 3, 0), "z = 0"),
        ("irregular_solution", ([[1], [-1, 1]], 0, 3, 1), "singular point"),
        ("stokes_multiplier", (KUMMER, 1, 1), "two different solutions"),
    ],
)
def test_refusals(name, arguments, message):
    with pytest.raises(DomainError, match=message):
        getattr(oracle, name)(*arguments)


def test_limits():
    with pytest.raises(LimitError, match="size of a series"):
        oracle.irregular_coefficients(KUMMER, 0, 10**5)
    with pytest.raises(LimitError, match="bits lost"):
        oracle.irregular_solution(KUMMER, 0, 3, -(10**9))
