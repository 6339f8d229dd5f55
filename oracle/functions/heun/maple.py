"""The confluent Heun functions with Maple's parameters. Maple's HeunG is heun_g."""

from flint import fmpq

from oracle.arithmetic.errors import DomainError
from oracle.arithmetic.number import Number, stopping_index
from oracle.functions.arguments import Kind
from oracle.functions.heun.declaring import EXPONENT, NEAR_ZERO, PLANE, Points, declare_with_prime
from oracle.functions.heun.solutions import Solution


def _arguments(names: str, z: Points) -> dict[str, Kind]:
    return {**dict.fromkeys(names.split(), EXPONENT), "z": z}


def _require_no_logarithm(name: str, x: Number) -> None:
    if stopping_index(x + 1) is not None:
        raise DomainError(
            f"{name} = {x} is a negative integer, so no solution has y(0) = 1 without a logarithm"
        )


@declare_with_prime(
    _arguments("alpha beta gamma delta eta", PLANE),
    r"\mathrm{MapleHeunC}",
    "<alpha>,<beta>,<gamma>,<delta>,<eta>",
)
def maple_heun_c(
    alpha: Number, beta: Number, gamma: Number, delta: Number, eta: Number, z: Number, *, side: str = "ccw"
) -> Solution:
    """Maple's HeunC.

    heun_c(((β + 1)α − (γ + 1)β − γ)/2 − η, δ + α(β + γ + 2)/2, β + 1, γ + 1, α, z).
    """
    _require_no_logarithm("beta", beta)
    q = ((beta + 1) * alpha - (gamma + 1) * beta - gamma) / 2 - eta
    return Solution(
        "heun_c", (q, delta + alpha * (beta + gamma + 2) / 2, beta + 1, gamma + 1, alpha), 0, side
    )


@declare_with_prime(
    _arguments("alpha beta gamma delta", Points((-0.75, 0.75), (-1, 0, 1))),
    r"\mathrm{MapleHeunD}",
    "<alpha>,<beta>,<gamma>,<delta>",
)
def maple_heun_d(
    alpha: Number, beta: Number, gamma: Number, delta: Number, z: Number, *, side: str = "ccw"
) -> Solution:
    """Maple's HeunD.

    The solution with y(0) = 1 and y′(0) = 0 of (z² − 1)³y″ + (z² − 1)(2z³ − αz² − 2z − α) y′ +
    (βz² + (2α + γ)z + δ) y = 0. Cuts run from 1 and −1 straight away from 0.
    """
    return Solution("maple_heun_d", (alpha, beta, gamma, delta), 0, side)


@declare_with_prime(
    _arguments("alpha beta gamma delta", NEAR_ZERO),
    r"\mathrm{MapleHeunB}",
    "<alpha>,<beta>,<gamma>,<delta>",
    has_side=False,
)
def maple_heun_b(alpha: Number, beta: Number, gamma: Number, delta: Number, z: Number) -> Solution:
    """Maple's HeunB.

    heun_b(((1 + α)β + δ)/2, γ − α − 2, 1 + α, −β, −2, z).
    """
    _require_no_logarithm("alpha", alpha)
    return Solution(
        "heun_b", (((1 + alpha) * beta + delta) / 2, gamma - alpha - 2, 1 + alpha, -beta, fmpq(-2))
    )


@declare_with_prime(
    _arguments("alpha beta gamma", NEAR_ZERO),
    r"\mathrm{MapleHeunT}",
    "<alpha>,<beta>,<gamma>",
    has_side=False,
)
def maple_heun_t(alpha: Number, beta: Number, gamma: Number, z: Number) -> Solution:
    """Maple's HeunT.

    heun_t(−α, β − 3, −γ, 0, −3, z).
    """
    return Solution("heun_t", (-alpha, beta - 3, -gamma, fmpq(0), fmpq(-3)))
