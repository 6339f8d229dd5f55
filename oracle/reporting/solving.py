"""The answer of `oracle solve`, as a record for JSON and as text."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from oracle.arithmetic import limits
from oracle.arithmetic.errors import DomainError, LimitError
from oracle.arithmetic.value import Value
from oracle.solving import Equation
from oracle.symbolic.text import number_text, power_text, product_text, series_text

Record = dict[str, Any]


def _header(equation: Equation) -> Record:
    return {"equation": str(equation), "variable": equation.variable, "parameters": equation.parameters}


def _answer(key: str, items: list[Any], reason: str | None = None) -> Record:
    return {"verdict": "undecided" if reason else "found" if items else "none", key: items, "reason": reason}


def all_solutions(equation: Equation) -> Record:
    if equation.parameters:
        polynomial = _answer(
            "solutions", [], "give the parameters values with --set, or ask for one --degree"
        )
    else:
        try:
            polynomial = _answer("solutions", list(map(str, equation.polynomial_solutions())))
        except LimitError as error:
            polynomial = _answer("solutions", [], str(error))
    series = equation.scheffe()
    return _header(equation) | {
        "polynomial": polynomial,
        "liouvillian": asdict(equation.liouvillian()),
        "series": series and asdict(series),
    }


def _shown(value: Value) -> str:
    return str(value) if value.exact is None else str(value.exact)


def _conditions(equation: Equation, degree: int, exponent: str) -> Record:
    found = equation.conditions(degree, exponent=exponent)
    return {
        "indicial": number_text(found.indicial),
        "necessary": number_text(found.necessary),
        "sufficient": list(map(number_text, found.sufficient)),
        "determinant": number_text(found.numerators[0]),
    }


def of_degree(equation: Equation, degree: int, exponent: str, digits: int) -> Record:
    limits.require("digits", digits, limits.DIGITS)
    conditions = _conditions(equation, degree, exponent) if equation.parameters else None
    x = equation.variable
    cases, reason = [], None
    try:
        for case in equation.special_cases(degree, exponent=exponent, digits=digits):
            polynomials = (series_text((_bracketed(_shown(c)) for c in p), x) for p in case.polynomials)
            solutions = [product_text(p, power_text(x, exponent)) for p in polynomials]
            cases.append(
                {"parameters": {k: _shown(v) for k, v in case.parameters.items()}, "solutions": solutions}
            )
    except (DomainError, LimitError) as error:
        reason = str(error)
    asked = {"degree": degree, "exponent": exponent, "conditions": conditions}
    return _header(equation) | asked | {"polynomial": _answer("cases", cases, reason)}


def _bracketed(number: str) -> str:
    return f"({number})" if number.endswith("j") else number


def is_undecided(record: Record) -> bool:
    return any(
        record[key]["verdict"] == "undecided" for key in ("polynomial", "liouvillian") if key in record
    )


def _heading(title: str, answer: Record, found: str = "") -> str:
    endings = {"undecided": f" undecided; {answer['reason']}", "none": " none", "found": found}
    return f"{title}:{endings[answer['verdict']]}"


def lines(record: Record) -> Iterator[str]:
    yield record["equation"]
    if record["parameters"]:
        yield f"Variable: {record['variable']}. Parameters: {', '.join(record['parameters'])}."
    yield from _degree_lines(record) if "degree" in record else _solution_lines(record)


def _solution_lines(record: Record) -> Iterator[str]:
    polynomial, liouvillian, series = record["polynomial"], record["liouvillian"], record["series"]
    yield _heading("Polynomial solutions", polynomial)
    yield from (f"  {p}" for p in polynomial["solutions"])
    yield _heading(
        "Liouvillian solutions", liouvillian, f" case {liouvillian['case']}, {liouvillian['group']}"
    )
    yield from (f"  {y}" for y in liouvillian["solutions"])
    if len(liouvillian["solutions"]) == 1:
        yield f"  where {liouvillian['riccati'][0]} = 0"
    if series:
        yield f"Series at 0: {series['recurrence']}"
        yield from (f"  {y}" for y in series["solutions"].values())


def _degree_lines(record: Record) -> Iterator[str]:
    conditions = record["conditions"]
    if record["parameters"]:
        if conditions["indicial"] != "0":
            yield f"Indicial equation: {conditions['indicial']} = 0"
        for name, polynomials in (
            ("Necessary", [conditions["necessary"]]),
            ("Sufficient", conditions["sufficient"]),
        ):
            yield from (f"{name} condition: {'met' if p == '0' else f'{p} = 0'}" for p in polynomials)
        if (determinant := conditions["determinant"]) == "0":
            yield "Degenerate: the determinant vanishes, so these conditions may not suffice"
        elif any(map(str.isalpha, determinant)):
            yield f"Degenerate if {determinant} = 0"
    yield _heading(f"Solutions of degree {record['degree']}", record["polynomial"])
    for case in record["polynomial"]["cases"]:
        if case["parameters"]:
            yield "  " + ", ".join(f"{name} = {value}" for name, value in case["parameters"].items())
        yield from (f"    {y}" for y in case["solutions"])
