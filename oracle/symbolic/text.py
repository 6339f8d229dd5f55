"""Exact expressions as text, in the syntax of formulas and of Python."""

import re
from collections.abc import Iterable
from itertools import accumulate

from flint import fmpq_mpoly, fmpq_poly

from oracle.arithmetic.number import Number
from oracle.symbolic.rational_function import RationalFunction, as_quotient


def grouped(text: str) -> str:
    """In brackets, unless it is a name or a whole number."""
    return text if re.fullmatch(r"\w+", text) else f"({text})"


def is_sum(text: str) -> bool:
    """Whether it has a space outside all brackets."""
    depths = accumulate((letter in "([") - (letter in ")]") for letter in text)
    return any(letter == " " and not depth for letter, depth in zip(text, depths, strict=True))


def sum_text(terms: Iterable[str]) -> str:
    return " + ".join(term for term in terms if term != "0").replace("+ -", "- ") or "0"


def product_text(factor: str, *others: str) -> str:
    """Only the first factor may be a sum."""
    rest = "*".join(other for other in others if other != "1")
    if not rest or factor == "0":
        return factor
    if factor in ("1", "-1"):
        return factor[:-1] + rest
    return f"({factor})*{rest}" if is_sum(factor) else f"{factor}*{rest}"


def power_text(base: str, exponent: str) -> str:
    return "1" if exponent == "0" else grouped(base) + ("" if exponent == "1" else f"**{grouped(exponent)}")


def series_text(coefficients: Iterable[str], x: str) -> str:
    """A polynomial with these coefficients, which come lowest power first, and are written highest first."""
    return sum_text(reversed([product_text(c, power_text(x, str(k))) for k, c in enumerate(coefficients)]))


def polynomial_text(p: fmpq_poly, x: str) -> str:
    return series_text(map(str, p.coeffs()), x)


def quotient_text(top: str, bottom: str) -> str:
    if bottom == "1":
        return top
    is_power = re.fullmatch(r"\w+\*\*\d+", bottom)
    return f"{grouped(top) if is_sum(top) else top}/{bottom if is_power else grouped(bottom)}"


def number_text(x: Number | fmpq_mpoly) -> str:
    if isinstance(x, RationalFunction):
        return quotient_text(*map(number_text, as_quotient(x, x.top)))
    return str(x).replace("^", "**")
