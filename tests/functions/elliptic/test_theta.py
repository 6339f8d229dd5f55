import mpmath
import pytest

import oracle
from oracle.arithmetic.context import working_precision
from oracle.functions.elliptic.theta import period_ratio


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_theta_agrees_with_mpmath(k):
    tau, x = 0.25 + 0.75j, 1.5 - 0.5j
    expected = complex(mpmath.jtheta(k, x, mpmath.expjpi(tau)))
    assert complex(oracle.jacobi_theta(k, tau, x)) == pytest.approx(expected, rel=1e-13)


def test_the_quarter_power_of_the_nome_follows_tau():
    assert complex(oracle.jacobi_theta(2, "2+i", 1)) == pytest.approx(
        1j * float(oracle.jacobi_theta(2, "i", 1))
    )


def test_the_square_lattice():
    """DLMF 23.5.2–3 with ω₁ = 1."""
    assert float(oracle.weierstrass_eta1(1, "i")) == pytest.approx(float(mpmath.pi / 4), rel=1e-15)
    expected = float(mpmath.gamma(0.25) ** 4 / (32 * mpmath.pi))
    assert float(oracle.weierstrass_p(1, "i", 1)) == pytest.approx(expected, rel=1e-14)


def test_an_odd_function_is_exactly_zero_at_the_origin():
    assert oracle.jacobi_theta(1, "i", 0).exact == 0


@pytest.mark.parametrize("q", [0.25, -0.25, -0.125 + 0.5j])
def test_period_ratio(q):
    with working_precision(80):
        assert complex(period_ratio(oracle.jacobi_theta.read([1, q, 0])[1]).exp_pi_i()) == pytest.approx(q)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (oracle.jacobi_theta, (5, "i", 0), "not 1, 2, 3 or 4"),
        (oracle.jacobi_theta, (1, 2, 1), "positive imaginary part"),
        (oracle.weierstrass_p, (1, "1/3+i", "8/3+2i"), "pole"),
        (oracle.weierstrass_p, (1, "-i", 1), "positive imaginary part"),
        (oracle.weierstrass_eta1, (0, "i"), "no lattice"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(oracle.DomainError, match=message):
        function(*arguments)
