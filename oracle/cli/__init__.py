"""The command line. Each command imports what it needs when it runs, so that the program starts quickly."""

import io
import os
import sys
from collections.abc import Sequence

import click

import oracle
from oracle.cli.check import check
from oracle.cli.contents import coverage, list_contents
from oracle.cli.evaluate import evaluate
from oracle.cli.init import init
from oracle.cli.report import report
from oracle.cli.solutions import solutions
from oracle.cli.solve import solve
from oracle.cli.table import table
from oracle.cli.verify import verify
from oracle.reporting.status import Status


@click.group(
    commands=[evaluate, verify, check, init, table, list_contents, coverage, report, solve, solutions],
    no_args_is_help=False,
    context_settings={"show_default": True, "max_content_width": 110},
)
@click.version_option(oracle.__version__, message="oracle %(version)s", help="Show the version.")
def app() -> None:
    """Certified values and checked identities for testing special-function libraries.

    \b
    Examples:
      oracle eval 'wigner_6j(1, 2, 3, 3, 2, 1)' --digits 40
      oracle verify
      oracle check scipy

    Exit status: 0 all passed, 1 something is wrong, 2 bad usage or input, 3 something is undecided.
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and give its exit status. Bad input costs one line on standard error."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        # Not Click's own main, which gives a closed pipe the status of a wrong result.
        with app.make_context("oracle", list(sys.argv[1:] if arguments is None else arguments)) as context:
            status = app.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit:  # --help or --version
        return Status.PASSED
    except oracle.PrecisionError as error:
        return _complain(str(error), Status.UNDECIDED)
    except oracle.OracleError as error:
        return _complain(str(error), Status.BAD_INPUT)
    except click.ClickException as error:
        return _complain(f"{error.format_message()} See --help.", Status.BAD_INPUT)
    except (KeyboardInterrupt, click.Abort):
        return _complain("interrupted", Status.INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.INTERRUPTED
    return int(status)


def _complain(message: str, status: Status) -> int:
    print("oracle:", " ".join(message.splitlines()), file=sys.stderr)
    return status
