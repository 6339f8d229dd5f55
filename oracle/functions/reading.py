"""Reading arguments, with errors that name what is at fault."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from oracle.arithmetic import inputs, limits
from oracle.arithmetic.errors import OracleError
from oracle.arithmetic.gaussian import Exact
from oracle.functions.arguments import Degree


def prefixed(subject: str, error: OracleError) -> OracleError:
    """The error, with its message now starting with its subject."""
    if not str(error).startswith(f"{subject}: "):
        error.args = (f"{subject}: {error}",)
    return error


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Start the message of any error with its subject."""
    try:
        yield
    except OracleError as error:
        prefixed(subject, error)
        raise


def read_number(name: str, raw: Any) -> Exact:
    with about(name):
        return inputs.exact(raw)


def read_degree(raw: Any, most: int = limits.RECURRENCE_DEGREE) -> int:
    n = Degree((0, 0)).admit("n", read_number("n", raw))
    limits.require("the degree n", n, most)
    return n
