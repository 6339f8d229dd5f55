"""The 24 and the 192 solutions: the printed formula of each label, with the routes here for its function.

Away from the cuts the value comes through the differential equation, by central differences, so a formula
that is not a solution fails. The catalogue compares the formulas with Maier's tables.
"""

import ast
import operator
from functools import cache, partial

from flint import acb, ctx, fmpq

from oracle import maier
from oracle.arithmetic.context import working_precision
from oracle.arithmetic.number import is_real, to_acb
from oracle.functions import DECLARED
from support.second_routes import series
from support.second_routes.equations import general
from support.second_routes.frobenius import general_chart

_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}


@cache
def _formula(family, label):
    return ast.parse(maier.solution(family, label).formula, mode="eval").body


def _canonical(name, *args):
    if name == "hyp2f1":
        value = series.ROUTES[name](*args)
    else:
        value = args[-1] != 0 and general_chart("0", *args).solution(0, "ccw")
        value = value[0] if value else None
    return acb("nan") if value is None else value


def _value(node, names):
    """Exact, but for the function and the powers with a parameter in their exponents."""
    match node:
        case ast.Constant(number):
            return fmpq(number)
        case ast.Name(name):
            return names[name]
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, names)
        case ast.Call(ast.Name(name), args):
            return _canonical(name, *(_value(x, names) for x in args))
        case ast.BinOp(base, ast.Pow(), ast.Constant(exponent)):
            return _value(base, names) ** exponent
        case ast.BinOp(base, ast.Pow(), exponent):
            return to_acb(_value(base, names)) ** to_acb(_value(exponent, names))
    return _OPERATORS[type(node.op)](_value(node.left, names), _value(node.right, names))


def _solution(family, coefficients, label, *args):
    *parameters, x = args
    _, *names = DECLARED[f"{family}_solution"].arguments

    def at(x):
        return _value(_formula(family, label), dict(zip(names, (*parameters, x), strict=True)))

    p0, p1, p2 = coefficients(*map(to_acb, args))
    if not (value := at(x)).is_finite():
        return None
    if is_real(x) or not all(map(is_real, parameters)) or p0.contains(0):
        return value
    h = fmpq(1, 2 ** (ctx.prec * 2 // 3))
    with working_precision(2 * ctx.prec):
        left, middle, right = (at(x + k * h) for k in (-1, 0, 1))
        return -(p2 * (left - 2 * middle + right) / h**2 + p1 * (right - left) / (2 * h)) / p0


ROUTES = {
    "kummer_solution": partial(
        _solution, "kummer", lambda a, b, c, x: (-a * b, c - (a + b + 1) * x, x * (1 - x))
    ),
    "heun_solution": partial(_solution, "heun", lambda *args: [p(args[-1]) for p in general(*args[:-1])[0]]),
}
