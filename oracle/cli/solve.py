"""`oracle solve`."""

from typing import Annotated

import typer

from oracle.arithmetic.errors import InputError, brief
from oracle.cli.options import Json
from oracle.reporting.status import Status


def solve(
    equation: Annotated[str, typer.Argument(metavar="EQUATION", help="Linear, homogeneous and of order 2.")],
    degree: Annotated[
        int | None, typer.Option(metavar="M", min=0, help="Ask only for polynomial solutions of this degree.")
    ] = None,
    exponent: Annotated[
        str | None, typer.Option(metavar="S", help="With --degree: ask for x^S times the polynomial.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Give a parameter a value. Repeatable."),
    ] = None,
    variable: Annotated[
        str | None, typer.Option(metavar="NAME", help="The independent variable.  [default: x, z, t or r]")
    ] = None,
    digits: Annotated[int, typer.Option(min=1, help="Significant digits of irrational values.")] = 20,
    json: Json = False,
) -> Status:
    """Find the polynomial and Liouvillian solutions of a differential equation.

    The coefficients are rational functions. Other names in them are parameters, and --degree finds the values
    of those that give a polynomial solution.

    \b
    Examples:
      oracle solve "(1 - x^2)y'' - 2xy' + 12y = 0"
      oracle solve "y'' = x y"
      oracle solve "x^2 y'' + x y' + (x^2 - nu^2)y = 0" --set nu=3/2
      oracle solve "x y'' + (1 - x - 2x^2)y' + (4x - q)y = 0" --degree 2

    Exit status: 0 decided, even if there is no solution; 2 bad input; 3 something is undecided.
    """
    from oracle.reporting import solving
    from oracle.solving import Equation

    if exponent is not None and degree is None:
        raise InputError("--exponent needs --degree")
    read = Equation(equation, variable=variable, values=_values(settings or []))
    if degree is None:
        record = solving.all_solutions(read)
    else:
        record = solving.of_degree(read, degree, exponent or "0", digits)
    if json:
        from oracle.reporting.document import render

        print(render("solve", **record))
    else:
        print("\n".join(solving.lines(record)))
    return Status.UNDECIDED if solving.is_undecided(record) else Status.PASSED


def _values(settings: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for setting in settings:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or name in values:
            raise InputError(f"--set {brief(setting)}: write NAME=VALUE, once for each name")
        values[name] = value
    return values
