"""What the callers of `oracle.testing` pass, as the records of a check."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real

from oracle.arithmetic.errors import InputError, quoted
from oracle.conformance.targets.intervals import Interval
from oracle.conformance.targets.target_file import read_claim
from oracle.functions import Function, lookup

Domain = Mapping[str, str | Sequence[float]]


def function_of(function: Function | str) -> Function:
    if not isinstance(function, Function | str):
        raise InputError(f'name the function as oracle.legendre or "legendre", not as {quoted(function)}')
    return lookup(function if isinstance(function, str) else function.name)


def claims_of(domain: Domain | None) -> dict[str, Interval]:
    return {name: read_claim(name, claim) for name, claim in (domain or {}).items()}


def require_limits(**limits: float | None) -> None:
    for name, limit in limits.items():
        if limit is not None and not (isinstance(limit, Real) and 0 <= limit < math.inf):
            raise InputError(f"{name} = {quoted(limit)} is not a finite number from 0 up")
