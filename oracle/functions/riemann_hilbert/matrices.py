"""The 2 × 2 matrices of the steepest descent analysis. Equation numbers are those of Kuijlaars."""

from flint import acb, acb_mat, arb, fmpq

from oracle.arithmetic.errors import DomainError
from oracle.arithmetic.number import UNKNOWN, Number, is_real, is_zero, real_sign, to_acb
from oracle.functions.arguments import show
from oracle.functions.riemann_hilbert.weight import Weight, phi, reflected, refuse_ends

_I = acb(0, 1)


def _unknown() -> acb_mat:
    return acb_mat([[UNKNOWN] * 2] * 2)


def _diagonal(first: Number) -> acb_mat:
    return acb_mat([[first, 0], [0, 1 / first]])


def fokas_its_kitaev(weight: Weight, n: int, z: Number, side: int) -> acb_mat:
    """Y of (5.2). For n = 0 its second row is (0, 1)."""
    transforms, polynomials = weight.transforms(n, z, side), weight.polynomials(n, z)
    first = [polynomials[1], transforms[1]]
    if n == 0:
        return acb_mat([first, [0, 1]])
    c = acb(0, -2 * arb.pi() / weight.row(n - 1).norm)
    return acb_mat([first, [c * polynomials[0], c * transforms[0]]])


def model_solution(weight: Weight, z: Number, side: int) -> acb_mat:
    """N of (10.2). With u = 1/φ, (a + 1/a)/2 = (1 − u²)^(−1/2), and (a − 1/a)/2 is −u times that."""
    szego, u = weight.szego(z, side), 1 / phi(z, side)
    middle = acb_mat([[1, _I * u], [-_I * u, 1]]) * (1 - u * u).rsqrt()
    return _diagonal(weight.szego_limit()) * middle * _diagonal(1 / szego)


def _sector(zeta: Number, half: int | None, lens: str) -> int | None:
    """1 or −1 in the upper or lower part of the lens, 0 outside it; None if a ball leaves that open.

    `half` is the sign of Im ζ, or the side on the negative axis, or 0 on the positive axis.
    """
    if lens == "auto":
        excess = to_acb(zeta).real * 2 + abs(to_acb(zeta))  # vanishes where |arg ζ| = 2π/3
        return 0 if excess > 0 else half if excess < 0 else None
    if lens == "inside" and half == 0:
        raise DomainError("the lens does not contain the real axis beyond the end of the interval")
    return half if lens == "inside" else 0


def _half_plane(zeta: Number, side: int) -> int | None:
    if not is_real(zeta):
        imaginary = to_acb(zeta).imag
        return 1 if imaginary > 0 else -1 if imaginary < 0 else None
    return {1: 0, -1: side}.get(real_sign(zeta) or 0)


def _psi(alpha: fmpq, s: acb, sector: int | None) -> acb_mat:
    """(14.1) and (14.2) at s = 2ζ^(1/2). The derivatives come from DLMF 10.29.2."""
    if sector is None:
        return _unknown()
    i, k = s.bessel_i(acb(alpha)), s.bessel_k(acb(alpha))
    i_slope = s * s.bessel_i(acb(alpha + 1)) + i * alpha
    k_slope = k * alpha - s * s.bessel_k(acb(alpha + 1))
    psi = acb_mat([[i, _I * k / arb.pi()], [_I * i_slope * arb.pi(), -k_slope]])
    return psi * acb_mat([[1, 0], [-sector * acb(sector * alpha).exp_pi_i(), 1]]) if sector else psi


def bessel_model(alpha: fmpq, zeta: Number, side: int, lens: str) -> acb_mat:
    """Ψ of (14.1)."""
    if is_zero(zeta):
        raise DomainError("zeta = 0 is a singular point")
    root = reflected(to_acb(reflected(zeta, side)).sqrt(), side)
    return _psi(alpha, 2 * root, _sector(zeta, _half_plane(zeta, side), lens))


def parametrix(weight: Weight, n: int, z: Number, side: int, lens: str, end: int) -> acb_mat:
    """P of (14.5) and (14.6) at the end 1. At the end −1 it is σ₃P(−z)σ₃ for the weight w(−x).

    W enters only by conjugation, so W² is enough and no root of h is taken.
    """
    refuse_ends(z)
    if n == 0:
        raise DomainError("n = 0, but the parametrix needs n >= 1")
    t, t_side = end * z, end * side
    if is_real(t) and real_sign(t + 1) == -1:
        raise DomainError(f"z = {show(z)} lies on the cut beyond {-end}; this parametrix belongs to {end}")
    if is_zero(h := weight.factor.at(z)):
        raise DomainError(f"h vanishes at z = {show(z)}, which is too far from {end}")
    near, far = (weight.alpha, weight.beta)[::end]
    above = reflected(t, t_side)
    square = reflected(to_acb(above - 1) ** acb(near) * to_acb(above + 1) ** acb(far), t_side) * to_acb(h)
    logarithm = phi(t, t_side).log()  # 2f^(1/2)
    psi = _psi(near, n * logarithm, _sector(logarithm * logarithm, _half_plane(t - 1, t_side), lens))
    scale = _diagonal((arb.pi() * n * logarithm).sqrt())
    m = acb_mat([[1, -_I], [-_I, 1]]) * scale * psi * _diagonal((-n * logarithm).exp()) / arb(2).sqrt()
    local = acb_mat([[m[0, 0], end * m[0, 1] * square], [end * m[1, 0] / square, m[1, 1]]])
    return model_solution(weight, z, side) * local
