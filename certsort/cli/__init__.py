"""The `certsort` command. Each subcommand is the `command` of the module of its name, loaded only when it runs.

Start at `check`, the shortest.
"""

import errno
import gc
import io
import os
import signal
import sys
from typing import Any

import click

from certsort import __version__
from certsort.checker import BadInput, Rejected
from certsort.cli.status import BAD_INPUT, FAILED, UNSETTLED
from certsort.model.errors import Disagreement, SolverFailed

COMMANDS = ("solve", "check", "certify", "explain", "report", "convert", "export", "info", "reduce", "validate", "fuzz")


def _command(name: str) -> click.Command | None:
    match name:
        case "solve":
            from certsort.cli.solve import command
        case "check":
            from certsort.cli.check import command
        case "certify":
            from certsort.cli.certify import command
        case "export":
            from certsort.cli.export import command
        case "explain":
            from certsort.cli.explain import command
        case "report":
            from certsort.cli.report import command
        case "convert":
            from certsort.cli.convert import command
        case "info":
            from certsort.cli.info import command
        case "reduce":
            from certsort.cli.reduce import command
        case "validate":
            from certsort.cli.validate import command
        case "fuzz":
            from certsort.cli.fuzz import command
        case _:
            return None
    return command


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        """Turn each kind of failure into one line and its exit status."""
        try:
            try:
                return super().invoke(ctx)
            finally:
                _flush_output()
        except BadInput as error:
            message, status = f"error: {error}", BAD_INPUT
        except Rejected as error:
            message, status = f"rejected: {error}", FAILED
        except Disagreement as error:
            message, status = f"error: {error}", FAILED
        except SolverFailed as error:
            message, status = f"error: {error}", UNSETTLED
        except (MemoryError, SystemError) as error:  # Python 3.13 may wrap the first in the second
            if not isinstance(error, MemoryError) and not isinstance(error.__cause__, MemoryError):
                raise
            message, status = "error: out of memory", UNSETTLED
        except KeyboardInterrupt as stop:
            # Freeing a large instance takes seconds. A cycle that is never collected leaves that to the system.
            vars(stop)["itself"] = stop
            gc.freeze()
            message, status = "interrupted", UNSETTLED
        except BrokenPipeError:
            ctx.exit(141)  # what a shell reports for a program that SIGPIPE ended
        except OSError as error:
            unnamed = error.errno in (errno.ENOSPC, errno.EFBIG) and not error.filename  # our own outputs are named
            cause = f"standard output or a temporary file: cannot write: {error.strerror}" if unnamed else error
            message, status = f"error: {cause}", BAD_INPUT
        click.echo(message, err=True)
        ctx.exit(status)


def _flush_output() -> None:
    """Meet a closed pipe or a full disk now, and not again when Python exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="certsort")
def cli() -> None:
    """Answer parcel-sortation questions with proofs.

    \b
    Examples:
      certsort solve routes.csv -o proof.json     find the least target, with a certificate
      certsort check routes.csv proof.json        verify a certificate
      certsort certify routes.csv lanes.csv       audit a plan of your own
      certsort explain routes.csv proof.json      see why one sort point fewer is impossible

    Exit status: 0 settled and verified (a proved NO too); 1 rejected, or a counterexample found; 2 bad input or usage;
    3 not settled.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a facility's name must never stop the output
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a polite kill is treated like Ctrl-C
    cli(prog_name="certsort")
