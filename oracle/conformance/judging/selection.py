"""Selection rules, as a function declares them: triads, projections, indices and a balance."""

from collections.abc import Mapping

from flint import fmpq

from oracle.conformance.cases import Case
from oracle.functions import Function
from oracle.functions.arguments import Index, Projection


def is_allowed(function: Function, case: Case) -> bool:
    """Whether the case meets every selection rule."""
    known: dict[str, fmpq] = {}
    named = dict(zip(function.arguments, case, strict=True))
    for name in order(function):
        x = named[name]
        if isinstance(x, fmpq):
            options = allowed_halves(function, name, known)
            if options is not None and ((2 * x).q != 1 or int((2 * x).p) not in options):
                return False
            known[name] = x
    return not sum(weight * known[name] for name, weight in function.balance.items() if name in known)


def order(function: Function) -> list[str]:
    """The arguments, each after those that its rules depend on."""
    return sorted(
        function.arguments, key=lambda name: isinstance(function.arguments[name], Projection | Index)
    )


def allowed_halves(function: Function, name: str, known: Mapping[str, fmpq]) -> range | None:
    """The values of twice the argument that the `known` ones leave open; None if they do not restrict it."""
    spans = []
    for triad in function.triads:
        others = [_twice(known[other]) for other in triad if other != name and other in known]
        if name in triad and len(others) == 2:
            spans.append((abs(others[0] - others[1]), sum(others)))
    kind = function.arguments[name]
    if isinstance(kind, Projection) and kind.of in known:
        spans.append((-_twice(known[kind.of]), _twice(known[kind.of])))
    if isinstance(kind, Index) and kind.up_to in known:
        spans.append((0, _twice(known[kind.up_to])))
    if not spans:
        return None
    if len({low % 2 for low, _ in spans}) > 1:
        return range(0)
    return range(max(low for low, _ in spans), min(high for _, high in spans) + 1, 2)


def balance_bounds(function: Function, name: str, known: Mapping[str, fmpq]) -> tuple[fmpq, fmpq] | None:
    """Where the argument must lie for the rest to be able to restore the balance; None if anywhere."""
    if not (weight := function.balance.get(name)):
        return None
    total, slack = fmpq(0), fmpq(0)
    for other, factor in function.balance.items():
        kind = function.arguments[other]
        if other in known:
            total += factor * known[other]
        elif other != name:
            if not (isinstance(kind, Projection) and kind.of in known):
                return None
            slack += abs(factor) * known[kind.of]
    return -total / weight - slack / abs(weight), -total / weight + slack / abs(weight)


def _twice(x: fmpq) -> int:
    return int((2 * x).floor())
