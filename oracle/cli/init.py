"""`oracle init`."""

from collections.abc import Sequence
from pathlib import Path

import click

from oracle.arithmetic.errors import InputError
from oracle.cli import options
from oracle.reporting.status import Status


@click.command()
@click.argument("file", type=options.PATH, default="oracle.toml")
@click.option("--module", default="my_library", metavar="NAME", help="The Python module to check.")
@click.option(
    "--function", "-f", multiple=True, metavar="NAME", help="A function that it computes. Repeatable."
)
def init(file: Path, module: str, function: Sequence[str]) -> Status:
    """Write a commented target file.

    FILE, by default oracle.toml, tells oracle check how to call your library.

    \b
    Examples:
      oracle init
      oracle init --module mylib --function legendre --function wigner_3j
    """
    import shlex

    from oracle.conformance.targets.template import template

    if file.suffix.lower() != ".toml":
        raise InputError(f"{file}: the name of a target file ends in .toml")
    text = template(module, function or ["legendre"])
    try:
        with file.open("x", encoding="utf-8") as opened:
            opened.write(text)
    except FileExistsError:
        raise InputError(f"{file} exists already; edit it, or name another file") from None
    except OSError as error:
        raise InputError(f"{file}: cannot write it: {error.strerror}") from None
    print(f"Wrote {file}. Edit it, then run: oracle check {shlex.quote(str(file))}")
    return Status.PASSED
