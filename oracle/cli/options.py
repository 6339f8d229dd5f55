"""Options that several commands share."""

import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from oracle.arithmetic.errors import InputError

if TYPE_CHECKING:
    from oracle.conformance.targets.intervals import Interval

PATH = click.Path(path_type=Path, readable=False)  # whoever opens it says what is wrong with it


def integer(least: int, most: int | None = None) -> click.IntRange:
    bounded = click.IntRange(least, most)
    bounded.name = "integer"  # for its messages
    return bounded


def number(least: float, most: float | None = None) -> click.FloatRange:
    bounded = click.FloatRange(least, most)
    bounded.name = "number"
    return bounded


def _print_in_utf8(_: click.Context, __: click.Parameter, wanted: bool) -> bool:
    """JSON is UTF-8 whatever the locale."""
    if wanted and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    return wanted


json = click.option(
    "--json", is_flag=True, callback=_print_in_utf8, help="Write one JSON document to standard output."
)
seed = click.option("--seed", type=integer(0), default=0, help="The same seed gives the same run.")
jobs = click.option("--jobs", type=integer(1, 1024), help="Worker processes. By default, every core.")
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
shard = click.option("--shard", metavar="K/N", help="Run one of N shares; oracle report joins them.")
junit = click.option("--junit", type=PATH, metavar="FILE", help="Also write the results as JUnit XML.")
summary = click.option("--summary", type=PATH, metavar="FILE", help="Append a job summary in Markdown.")
exact_inputs = click.option(
    "--exact-inputs", is_flag=True, help="A decimal argument means itself, not the nearest of the type."
)
domain = click.option(
    "--domain", multiple=True, metavar="NAME=INTERVAL", help="A range, such as 'n=[0, 30]'. Repeatable."
)


def read_domain(options: Sequence[str]) -> "dict[str, Interval]":
    from oracle.conformance.targets.intervals import interval

    claims: dict[str, Interval] = {}
    for option in options:
        names, equals, text = option.partition("=")
        if not equals:
            raise InputError(f"--domain {option!r} is not of the form 'n=[0, 30]'")
        claims |= {name.strip(): interval(text) for name in names.split(",")}
    return claims
