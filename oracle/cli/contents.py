"""`oracle list` and `oracle coverage`."""

from collections.abc import Sequence
from typing import Any

import click

from oracle.cli import options
from oracle.reporting.status import Status


@click.command("list")
@click.argument("only", type=click.Choice(["functions", "identities"]), required=False)
@options.json
def list_contents(only: str | None, json: bool) -> Status:
    """List the functions and the identities.

    \b
    Examples:
      oracle list functions
      oracle list identities --json
    """
    from oracle.reporting import contents, document, terminal

    records: dict[str, list[dict[str, Any]]] = {}
    if only != "identities":
        records["functions"] = contents.function_records()
    if only != "functions":
        records["identities"] = contents.identity_records()
    if json:
        print(document.render("list", **records))
    else:
        for line in contents.content_lines(records):
            terminal.show(line)
    return Status.PASSED


@click.command()
@click.argument("sources", nargs=-1, metavar="[SOURCE]...")
@click.option("--labels", is_flag=True, help="Show each label of every source.")
@options.json
def coverage(sources: Sequence[str], labels: bool, json: bool) -> Status:
    """Show which statements of the sources are checked.

    Name a SOURCE to see each of its labels.

    \b
    Examples:
      oracle coverage
      oracle coverage maier
    """
    from oracle.identities.ledger import ledger
    from oracle.reporting import document, terminal
    from oracle.reporting.identities import coverage_lines

    entries = ledger(sources)
    if json:
        print(document.render("coverage", sources=entries))
    else:
        for line in coverage_lines(entries, labels=labels or bool(sources)):
            terminal.show(line)
    return Status.PASSED
