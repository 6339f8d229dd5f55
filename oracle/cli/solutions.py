"""`oracle solutions`."""

from collections.abc import Sequence

import click

from oracle.cli import options
from oracle.reporting.status import Status


@click.command()
@click.argument("family", metavar="kummer|heun")
@click.argument("labels", nargs=-1, metavar="[LABEL]...")
@options.json
def solutions(family: str, labels: Sequence[str], json: bool) -> Status:
    """Print Kummer's 24 or Heun's 192 local solutions.

    Each has Maier's label. Give a LABEL to print only that one, and write inf for ∞.

    \b
    Examples:
      oracle solutions kummer
      oracle solutions heun '[1+0+][a+inf+]'
      oracle eval 'heun_solution("[1+0+][a+inf+]", 4, 9/4, 3/2, 3/2, 1/2, 2, 0.9)'
    """
    from itertools import groupby

    from oracle import maier
    from oracle.reporting.document import render

    chosen = [maier.solution(family, label) for label in labels] if labels else maier.solutions(family)
    if json:
        keys = ("label", "point", "exponent", "formula")
        records = [{key: getattr(each, key) for key in keys} for each in chosen]
        print(render("solutions", family=family, solutions=records))
        return Status.PASSED
    for (point, exponent), members in groupby(chosen, lambda each: (each.point, each.exponent)):
        print(f"At x = {point}, with exponent {exponent}:")
        for each in members:
            print(f"  {each.label:16}  {each.formula}")
    return Status.PASSED
