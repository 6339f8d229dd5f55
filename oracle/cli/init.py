"""`oracle init`."""

from pathlib import Path
from typing import Annotated

import typer

from oracle.arithmetic.errors import InputError
from oracle.reporting.status import Status


def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Where to write it.")] = Path("oracle.toml"),
    module: Annotated[str, typer.Option(metavar="NAME", help="The Python module to check.")] = "my_library",
    function: Annotated[
        list[str] | None,
        typer.Option("--function", "-f", metavar="NAME", help="A function that it computes. Repeatable."),
    ] = None,
) -> Status:
    """Write a commented target file, which tells `oracle check` how to call your library.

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
