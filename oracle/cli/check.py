"""`oracle check`."""

import math
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from oracle.arithmetic.errors import InputError
from oracle.cli.options import ExactInputs, Jobs, Json, Junit, Scheduler, Seed, ShardText, Summary
from oracle.reporting.status import Status

if TYPE_CHECKING:
    from oracle.conformance.baseline import Baseline
    from oracle.conformance.targets.intervals import Interval


def check(
    target: Annotated[
        str | None,
        typer.Argument(
            metavar="TARGET",
            show_default=False,
            help="scipy, sympy, mpmath, gsl, pywigxjpf, wignernj, wigners, py3nj, module:callable, "
            "library.so:symbol, or a target file. The default is oracle.toml.",
        ),
    ] = None,
    function: Annotated[
        list[str] | None,
        typer.Option("--function", "-f", metavar="NAME", help="The oracle's name of a function. Repeatable."),
    ] = None,
    command: Annotated[
        str | None,
        typer.Option("--command", metavar="COMMAND", help="A program that speaks the line protocol."),
    ] = None,
    table: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Results computed elsewhere: CSV, TSV, JSON Lines or Parquet."),
    ] = None,
    exact_inputs: ExactInputs = False,
    identities: Annotated[
        bool, typer.Option("--identities", help="Also put the code into the catalogue's identities.")
    ] = False,
    type_name: Annotated[
        str | None,
        typer.Option(
            "--type",
            metavar="TYPE",
            help="float64 (default), float32, complex128, complex64, mpmath:DIGITS, exact or ball:DIGITS.",
        ),
    ] = None,
    domain: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=INTERVAL", help="An argument's range, such as 'n=[0, 30]'. Repeatable."),
    ] = None,
    max_ulp: Annotated[
        float | None,
        typer.Option(min=0, help="A plain limit on the error, instead of 1000 × max(1, condition number)."),
    ] = None,
    cases: Annotated[int, typer.Option(min=1, max=1_000_000, help="Random cases for each call.")] = 500,
    seed: Seed = 0,
    corpus: Annotated[
        bool, typer.Option(help="Also try the inputs that have broken libraries before.")
    ] = True,
    timeout: Annotated[float, typer.Option(min=0.001, max=86400, help="Seconds allowed for one call.")] = 10,
    baseline: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Fail only on what is new or worse than in this file.")
    ] = None,
    update_baseline: Annotated[
        bool, typer.Option("--update-baseline", help="Write the failures found to the baseline file.")
    ] = False,
    jobs: Jobs = None,
    shard: ShardText = None,
    scheduler: Scheduler = None,
    json: Json = False,
    junit: Junit = None,
    summary: Summary = None,
) -> Status:
    """Search an implementation for errors, against correctly rounded references.

    \b
    Examples:
      oracle check scipy
      oracle check scipy --function hyp2f1 --json
      oracle check mylib:legendre_p --function legendre --domain 'n=[0, 50]' --max-ulp 4
      oracle check './libmine.so:w6j(2*j1, 2*j2, 2*j3, 2*j4, 2*j5, 2*j6)' --function wigner_6j
      oracle check --command ./server --function hermite
      oracle check --table results.csv --function hyp2f1
      oracle check oracle.toml --baseline known.json --update-baseline
    """
    from oracle.conformance.baseline import follow_renames, write_baseline
    from oracle.conformance.run import Plan, Report, check_target, shard_of
    from oracle.conformance.tables.checking import check_table
    from oracle.conformance.targets.locate import locate
    from oracle.conformance.targets.number_types import number_type
    from oracle.reporting import checks, ci, document, saved, terminal
    from oracle.runtime.seeding import keep_working_directory_clean
    from oracle.runtime.shards import Shard
    from oracle.runtime.workers import Workers

    for option, number in (("--max-ulp", max_ulp or 0), ("--timeout", timeout)):
        if not math.isfinite(number):
            raise InputError(f"{option} must be a finite number")
    kind = None if type_name is None else number_type(type_name)
    share = Shard.read(shard)

    def publish(name: str, report: Report, run: str = "") -> Status:
        if json:
            content = {"target": name, "seed": seed, "interrupted": report.interrupted, "shard": share}
            print(
                document.render("check", **content, run=run, results=report.results, timings=report.timings)
            )
        else:
            checks.show_results(report.results)
        ci.save(checks.as_run(name, report.results), junit, summary)
        if report.interrupted:
            raise typer.Abort
        return checks.status(report.results) if report.results else Status.PASSED  # a shard may be empty

    ci.prepare(junit, summary, inputs=[table, baseline, Path(target or "oracle.toml")])
    if table is not None:
        others = {"a target": target, "--command": command, "--identities": identities, "--domain": domain}
        others |= {"--baseline": baseline is not None, "--update-baseline": update_baseline}
        others |= {"--shard": shard, "--scheduler": scheduler, "two functions": len({*(function or ())}) > 1}
        if clash := next((name for name, given in others.items() if given), None):
            raise InputError(f"--table cannot be used with {clash}")
        with termination_as_interrupt():
            results, interrupted = check_table(
                table, function[0] if function else None, kind, max_ulp=max_ulp, exact_inputs=exact_inputs
            )
        return publish(str(table), Report(results, {}, interrupted, {}))
    if exact_inputs:
        raise InputError("--exact-inputs needs --table")
    chosen = locate(target, function or [], command=command).overridden(
        type=kind, domain=read_claims(domain or []), max_ulp=max_ulp
    )
    known = _known(baseline, update_baseline)
    known = known and follow_renames(known, chosen)
    plan = Plan(seed, cases, corpus, timeout, identities)
    keep_working_directory_clean()
    if update_baseline and share.total > 1:
        raise InputError("--update-baseline needs a whole run, not a shard")
    run = saved.run_digest([binding.label for binding in chosen.bindings], plan, type_name, domain, max_ulp)
    chosen = shard_of(chosen, share)
    with (
        termination_as_interrupt(),
        Workers(jobs, scheduler) as workers,
        terminal.progress(len(chosen.bindings)) as begin,
    ):
        report = check_target(chosen, plan, known, update=update_baseline, begin=begin, workers=workers)
    status = publish(chosen.name, report, run)
    if baseline and update_baseline:
        # Only a run of the whole target shows that a stored call is gone.
        write_baseline(baseline, ((known or {}) if function else {}) | report.found)
        print(f"Wrote {baseline}.", file=sys.stderr)
    return status


def read_claims(options: list[str]) -> "dict[str, Interval]":
    from oracle.conformance.targets.intervals import interval

    claims: dict[str, Interval] = {}
    for option in options:
        names, equals, text = option.partition("=")
        if not equals:
            raise InputError(f"--domain {option!r} is not of the form 'n=[0, 30]'")
        claims |= {name.strip(): interval(text) for name in names.split(",")}
    return claims


def _known(path: Path | None, update: bool) -> "Baseline | None":
    from oracle.conformance.baseline import read_baseline

    if path is None:
        if update:
            raise InputError("--update-baseline needs --baseline FILE")
        return None
    if update and not os.access(path.absolute().parent, os.W_OK):
        raise InputError(f"{path}: its folder does not exist or cannot be written to")
    if os.path.exists(path):
        return read_baseline(path)
    if not update:
        raise InputError(f"{path}: there is no such baseline; make it with --update-baseline")
    return {}


@contextmanager
def termination_as_interrupt() -> Iterator[None]:
    """CI cancels with SIGTERM, and a closed terminal sends SIGHUP. Neither may leave a worker behind."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if is_main and hasattr(signal, name)]
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
