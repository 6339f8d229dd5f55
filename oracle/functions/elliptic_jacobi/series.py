"""Coefficients of the formal series: the choice of algorithm, its conditions and limits, and resonances.

Each function ends with the parameters g₀, g₁, g₂, g₃, κ, which may lie in any field.
"""

from itertools import islice

from oracle.arithmetic import limits
from oracle.arithmetic.caching import remembered
from oracle.arithmetic.errors import DomainError
from oracle.arithmetic.number import Number, integer_value, is_zero
from oracle.functions.elliptic_jacobi import monomials, recursion, walks
from oracle.functions.elliptic_jacobi.model import Model, resolved
from oracle.functions.elliptic_jacobi.rings import ZERO
from oracle.functions.refusal import may_equal, refusal

Numbers = tuple[Number, ...]


def _checked(n: int, order: int, width: int, algorithm: str, formula: str, parameters: Numbers) -> Model:
    model = Model(n, *parameters)
    if algorithm == "II" and is_zero(model.kappa):
        raise DomainError('Algorithm II divides by kappa, which is 0; use algorithm="I"')
    if algorithm == "monomial" and n < 0:
        raise DomainError(f'n = {n} is negative, so there is no z^n for algorithm="monomial" to normalise')
    model.require_size(order, width + n if algorithm == "monomial" else width)
    if formula != "recursion":
        limits.require("the order of a sum over walks", max(order, width // 2), limits.ELLIPTIC_WALKS)
    return model


@remembered
def energies(n: int, first: int, order: int, algorithm: str, formula: str, *parameters: Number) -> Numbers:
    """𝓔^(first), …, 𝓔^(order)."""
    model = _checked(n, order, order, algorithm, formula, parameters)
    is_stationary, shift = is_zero(model.kappa), integer_value(model.P)
    is_resonant = is_stationary and shift is not None and 0 < abs(shift) <= order
    if formula != "recursion" and algorithm != "I":
        raise DomainError(f'formula="{formula}" gives the eigenvalue of algorithm="I" only')
    if formula in ("fixed-point", "lagrange") and not is_stationary:
        raise refusal(
            f'formula="{formula}" needs kappa = 0; use formula="walks"',
            unless=may_equal(model.kappa, 0),
        )
    in_kappa = formula == "walks" and is_stationary
    if in_kappa and is_resonant:
        raise DomainError(
            'formula="walks" is a limit in kappa, which needs |2n + g0 + g1| outside 1, ..., order'
        )

    def compute(model: Model) -> list[Number]:
        if algorithm == "II":
            found = [model.P * model.P / 4, *[ZERO] * order]
        elif formula != "recursion":
            found = walks.energies(model, order, formula)
        elif algorithm == "monomial" or (is_resonant and 0 <= n <= limits.ELLIPTIC_ORDER):
            # For κ = 0 the normalisation does not affect 𝓔, and this route avoids the resonances with m < 0.
            found = monomials.solve(model, order)[1]
        else:
            found = recursion.solve(model, order, order, algorithm)[1]
        return found[first:]

    return tuple(resolved(model, compute, in_kappa=in_kappa))


@remembered
def alpha(n: int, order: int, m: int, algorithm: str, formula: str, *parameters: Number) -> Number:
    width = order + n - m
    model = _checked(n, order, width, algorithm, formula, parameters)
    if formula == "walks" and algorithm == "I" and not is_zero(model.kappa):
        raise refusal('formula="walks" needs kappa = 0 or algorithm="II"', unless=may_equal(model.kappa, 0))

    def compute(model: Model) -> list[Number]:
        if formula == "walks":
            return [walks.alpha(model, order, m - n, algorithm)]
        return [recursion.solve(model, order, width, algorithm)[0][order][width]]

    return resolved(model, compute)[0] if width >= 0 else ZERO


@remembered
def basis(m: int, order: int, *parameters: Number) -> Numbers:
    """The coefficients in z of f_m^(order)."""
    model = _checked(0, order, m + order, "I", "recursion", parameters)
    return tuple(recursion.basis(model, order, m + order)[-1][-1]) if m + order >= 0 else (ZERO,)


@remembered
def polynomials(n: int, first: int, order: int, algorithm: str, *parameters: Number) -> tuple[Numbers, ...]:
    """The coefficients in z of P^(first), …, P^(order). There are n + ℓ + 1, or one 0."""
    model = _checked(
        n, order, order if algorithm == "monomial" else n + order, algorithm, "recursion", parameters
    )
    orders = range(first, order + 1)

    def compute(model: Model) -> list[Number]:
        if algorithm != "monomial":
            return [c for row in recursion.polynomials(model, orders, algorithm) for c in row]
        leading = monomials.leading_coefficient(model)
        return [c * leading for row in monomials.solve(model, order)[0][first:] for c in row]

    found = iter(resolved(model, compute))
    return tuple(tuple(islice(found, max(0, n + level + 1))) or (ZERO,) for level in orders)
