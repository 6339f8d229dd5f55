"""Rational functions as factored formulas."""

from flint import fmpq, fmpq_mpoly

from oracle.symbolic.rational_function import RationalFunction
from oracle.symbolic.text import grouped


def factored(value: RationalFunction | fmpq, collect: tuple[str, ...] = ()) -> str:
    """`value` in the syntax of formulas. A sum is grouped by the variables to `collect`, where it is linear.

    >>> from oracle.symbolic.rational_function import symbols
    >>> x, a, b = symbols(["x", "a", "b"])
    >>> factored((x - a * x) / (x - a)), factored((a * b * b - a - x) / (1 - a), collect=("x", "a"))
    ('x*(1 - a)/(x - a)', '(x - a*(b + 1)*(b - 1))/(a - 1)')
    """
    if not isinstance(value, RationalFunction):
        return str(value)
    unit = value.bottom.factor()[0]
    top, bottom = _factors(value.top / unit, collect), _factors(value.bottom / unit, collect)
    if bottom == ["1"]:
        return _product(top)
    return f"{'*'.join(map(_operand, top))}/{grouped(_product(bottom))}"


def _operand(text: str) -> str:
    return f"({text})" if " " in text else text


def _product(factors: list[str]) -> str:
    return factors[0] if len(factors) == 1 else "*".join(map(_operand, factors))


def _factors(polynomial: fmpq_mpoly, collect: tuple[str, ...]) -> list[str]:
    """The irreducible factors, shortest first. The last takes the sign."""
    unit, pairs = polynomial.factor()
    factors = sorted((f for f, times in pairs for _ in range(times)), key=lambda f: (len(f), str(f)))
    if not factors:
        return [str(unit)]
    if unit < 0 and len(factors[-1]) > 1:
        unit, factors[-1] = -unit, -factors[-1]
    texts = [_sum(factor, collect) for factor in factors]
    if unit == -1:
        return [f"-{texts[0]}", *texts[1:]]
    return texts if unit == 1 else [str(unit), *texts]


def _sum(polynomial: fmpq_mpoly, collect: tuple[str, ...]) -> str:
    """An irreducible polynomial, grouped or else with a positive term first."""
    context = polynomial.context()
    parts = []
    for name in collect:
        slope = polynomial.derivative(name)
        if not slope.is_zero() and slope.derivative(name).is_zero():
            parts.append(slope * context.gen(context.variable_to_index(name)))
            polynomial = polynomial - parts[-1]
    is_grouped = bool(parts) and (polynomial + sum(parts)).total_degree() > 1
    if is_grouped and polynomial.total_degree() > 1:
        parts.append(polynomial)
    else:
        parts += [context.from_dict({powers: number}) for powers, number in polynomial.terms()]
    terms = []
    for part in parts:
        is_negative = part.leading_coefficient() < 0
        size = -part if is_negative else part
        text = str(size).replace("^", "**") if len(size) == 1 else _product(_factors(size, ()))
        terms.append(("-" if is_negative else "+", _operand(text) if len(size.factor()[1]) == 1 else text))
    first = 0 if is_grouped else next((k for k, (sign, _) in enumerate(terms) if sign == "+"), 0)
    sign, text = terms.pop(first)
    return " ".join([sign.strip("+") + text, *(f"{sign} {text}" for sign, text in terms)])
