"""What the tests of `oracle check` share."""

import io
import json
import textwrap
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from oracle.cli import main
from oracle.conformance.cases import from_json
from oracle.conformance.targets.target_file import build_target

ROOT = Path(__file__).parents[2]

# Correctly rounded, and independent of the oracle: Bonnet's recurrence in rational arithmetic.
LEGENDRE = """
from fractions import Fraction

def exact(n, x):
    previous, current = 0, Fraction(1)
    for k in range(n):
        previous, current = current, ((2 * k + 1) * Fraction(x) * current - k * previous) / (k + 1)
    return current

def good(n, x):
    return float(exact(n, x))
"""
SMALL = ("--function", "legendre", "--domain", "n=[0, 20]", "--cases", "60")


def write_library(code="", name="mine.py"):
    Path(name).write_text(LEGENDRE + textwrap.dedent(code))


def run(*arguments):
    """The exit status, standard output and standard error of a command."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return status, out.getvalue(), err.getvalue()


def check(*arguments):
    """The exit status, and the results by function."""
    alone = () if {"--jobs", "--scheduler"} & set(arguments) else ("--jobs", "1")  # workers are slow to start
    status, out, err = run("check", *arguments, *alone, "--json")
    assert out, err
    return status, {result["function"]: result for result in json.loads(out)["results"]}


def check_one(*arguments):
    """The exit status, and the result of the only call."""
    status, results = check(*arguments)
    [[call]] = [result["calls"] for result in results.values()]
    return status, call


def refusal(*arguments):
    """The one line with which a command turns bad input down."""
    status, out, err = run(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1), (out, err)
    return err


def binding(function, call="f", **settings):
    source = {} if settings.keys() & {"library", "command"} else {"module": "mine"}
    [only] = build_target(
        {**source, "functions": {function: {"call": call, **settings}}}, "t", Path()
    ).bindings
    return only


def case(*arguments):
    return from_json(list(arguments))
