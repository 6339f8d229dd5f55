"""`oracle verify`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from oracle.cli.options import Jobs, Json, Junit, Scheduler, Seed, ShardText, Summary
from oracle.reporting.status import Status, overall

if TYPE_CHECKING:
    from oracle.identities.identity import Identity
    from oracle.identities.results import IdentityResult


def verify(
    selectors: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SOURCE|ID|FILE]...", help="What to decide. By default, the whole catalogue."
        ),
    ] = None,
    examples: Annotated[int, typer.Option(min=1, max=10**6, help="Points to try for each identity.")] = 100,
    seed: Seed = 0,
    mutants: Annotated[
        bool, typer.Option("--mutants", help="Also try corrupted forms of each claim.")
    ] = False,
    details: Annotated[bool, typer.Option("--details", help="Show errata and surviving mutants.")] = False,
    jobs: Jobs = None,
    shard: ShardText = None,
    scheduler: Scheduler = None,
    json: Json = False,
    junit: Junit = None,
    summary: Summary = None,
) -> Status:
    """Decide the catalogue's identities, or your own.

    \b
    Examples:
      oracle verify
      oracle verify maier biedenharn-elliott --mutants
      oracle verify mine.toml --examples 1000 --seed 7
      oracle verify mine.toml::my-identity --json
    """
    from oracle.identities import catalogue
    from oracle.reporting import ci, document, saved, terminal
    from oracle.reporting.identities import as_run, status_of, verdict_lines
    from oracle.runtime import seeding
    from oracle.runtime.shards import Shard
    from oracle.runtime.workers import Workers

    seeding.keep_working_directory_clean()
    share = Shard.read(shard)
    selected = catalogue.select(selectors or ())
    identities = share.share(selected)
    task = partial(_decide, examples=examples, seed=seed, mutants=mutants)
    ci.prepare(junit, summary, inputs=[Path(name.partition("::")[0]) for name in selectors or ()])
    results, timings = [], {}
    complete = False
    try:
        with Workers(jobs, scheduler) as workers, terminal.progress(len(identities)) as begin:
            outcomes = workers.timed_map(task, identities)
            for identity in identities:
                begin(identity.id)
                result, seconds = next(outcomes)
                results.append(result)
                timings[saved.identity_key(result)] = round(seconds, 3)
        complete = True
    finally:
        # An error or Ctrl-C keeps the verdicts reached before it.
        if json and (results or complete):
            statements = {
                saved.identity_key(result): saved.statement_of(identity)
                for result, identity in zip(results, identities, strict=False)
            }
            run = saved.run_digest([identity.selector for identity in selected], examples, seed, mutants)
            content = {"seed": seed, "shard": share, "run": run, "complete": complete, "results": results}
            print(document.render("verify", **content, statements=statements, timings=timings))
        elif results:
            for line in verdict_lines(results, details=details):
                terminal.show(line)
        ci.save(as_run(results, identities[len(results) :]), junit, summary)
    # With more shards than identities, some have nothing to do.
    return overall(map(status_of, results)) if identities else Status.PASSED


def _decide(identity: "Identity", *, examples: int, seed: int, mutants: bool) -> "IdentityResult":
    from oracle.identities import verification
    from oracle.runtime import seeding

    seeding.keep_working_directory_clean()
    return verification.verify(identity, examples=examples, seed=seed, mutants=mutants)
