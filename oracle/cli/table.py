"""`oracle table`."""

import os
import sys
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from oracle.arithmetic import limits
from oracle.arithmetic.errors import InputError, brief
from oracle.cli.check import read_claims, termination_as_interrupt
from oracle.cli.options import ExactInputs, Jobs, Scheduler, Seed, ShardText
from oracle.reporting.status import Status

_USUAL_ROWS = 100


def table(
    name: Annotated[
        str | None, typer.Argument(metavar="FUNCTION", show_default=False, help="Its name; see oracle list.")
    ] = None,
    function: Annotated[
        str | None, typer.Option("--function", "-f", metavar="NAME", help="The same, as an option.")
    ] = None,
    grid: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUES", help="Such as n=0:10, x=-1:1:0.25 or a=1,2.5. Repeatable."),
    ] = None,
    sample: Annotated[
        int | None,
        typer.Option(min=1, max=limits.TABLE_ROWS, help=f"Random cases.  [default: {_USUAL_ROWS}]"),
    ] = None,
    hard: Annotated[
        bool, typer.Option("--hard", help="Sample known failures and ill-conditioned cases.")
    ] = False,
    inputs: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table with a column for each argument.")
    ] = None,
    domain: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=INTERVAL", help="A range to sample, such as 'n=[0, 30]'. Repeatable."),
    ] = None,
    seed: Seed = 0,
    exact_inputs: ExactInputs = False,
    type_name: Annotated[
        str, typer.Option("--type", metavar="TYPE", help="float64, float32, complex128 or complex64.")
    ] = "float64",
    digits: Annotated[int, typer.Option(min=1, max=limits.DIGITS, help="Of each enclosure.")] = 20,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="By default, standard output.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            "--format", metavar="FORMAT", help="csv, jsonl, c, parquet or xsref. By default, by suffix."
        ),
    ] = None,
    jobs: Jobs = None,
    shard: ShardText = None,
    scheduler: Scheduler = None,
) -> Status:
    """Write certified reference values. Run the same command again to resume after an interruption.

    \b
    Examples:
      oracle table legendre --grid n=0:10 --grid x=-1:1:0.25
      oracle table hyp2f1 --sample 10000 --seed 7 -o hyp2f1.parquet
      oracle table wigner_6j --hard -o six_j.h
      oracle table laguerre --inputs points.csv --digits 50 -o values.jsonl
    """
    from oracle.conformance.tables.inputs import Drawn, Grid, Inputs, Listed
    from oracle.conformance.tables.reading import input_rounding
    from oracle.conformance.tables.writing import SHARD, Request, write_table
    from oracle.conformance.targets.number_types import Family, number_type
    from oracle.conformance.targets.target import plain_binding
    from oracle.functions import lookup
    from oracle.reporting.tables import row_progress
    from oracle.runtime.shards import Shard
    from oracle.runtime.workers import Workers

    if len(names := {given for given in (name, function) if given}) != 1:
        raise InputError("name one function, as in: oracle table legendre; see oracle list")
    declared, kind = lookup(names.pop()), number_type(type_name)
    if kind.family is not Family.FLOAT:
        raise InputError(f"values are rounded to a float type, not to {kind.name}; for more, use --digits")
    if bool(grid) + (inputs is not None) + bool(sample or hard or domain) > 1:
        raise InputError("give one of --grid, --inputs, and a sample (--sample, --hard, --domain)")
    if inputs and output and os.path.realpath(inputs) == os.path.realpath(output):
        raise InputError(f"{output} is named twice, and would be overwritten")
    output = None if output == Path("-") else output
    if shard is not None and format is not None:
        raise InputError("a shard has its own format; give --format to oracle report --table")
    format = table_format(format, output) if shard is None else SHARD
    source: Inputs
    if grid:
        source = Grid(declared, grid, input_rounding(kind, exact_inputs))
    elif inputs:
        source = Listed(declared, inputs, input_rounding(kind, exact_inputs))
    else:
        binding = plain_binding(declared, kind, domain=read_claims(domain or []))
        source = Drawn(binding, seed, range(sample or _USUAL_ROWS), hard)
    request = Request(declared, kind.form, digits, source, seed, None if shard is None else Shard.read(shard))
    with (
        termination_as_interrupt(),
        Workers(jobs, scheduler) as workers,
        row_progress(len(request.rows), is_hidden=output is None) as advance,
    ):
        counts = write_table(request, format, output, mapper=workers.map, advance=advance)
    return announce(counts, output)


def announce(counts: Counter[str], output: Path | None) -> Status:
    from oracle.conformance.tables.values import UNDECIDED

    tally = ", ".join(f"{count:,} {status}" for status, count in sorted(counts.items()))
    print(f"Wrote {output}: {tally}." if output else f"Rows: {tally}.", file=sys.stderr)
    return Status.UNDECIDED if counts[UNDECIDED] else Status.PASSED


def table_format(named: str | None, output: Path | None) -> str:
    from oracle.conformance.tables.writing import FORMATS, SUFFIXES

    if named is None and output is not None and output.suffix.lower() not in SUFFIXES:
        raise InputError(f"{output}: end the name with one of {', '.join(SUFFIXES)}, or give --format")
    if named is not None and named.lower() not in FORMATS:
        raise InputError(f"the format {brief(named)!r} is not one of {', '.join(FORMATS)}")
    return named.lower() if named else SUFFIXES[output.suffix.lower()] if output else "csv"
