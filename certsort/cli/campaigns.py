"""The options and the progress bar of every command that runs a campaign."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import click

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = (
    click.option("--jobs", type=click.IntRange(min=1), metavar="N", help="Run N tasks at once.  [default: one a core]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster of this scheduler."),
    click.option("--journal", metavar="FILE", help="Append results to FILE, and resume from those it holds."),
)


def campaign_options(function: Function) -> Function:
    """Add `jobs`, `scheduler` and `journal`, each None unless given. They are the arguments of `Executor`."""
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


@contextmanager
def progress(what: str, total: int | None, *, quiet: bool = False) -> Iterator[Callable[..., None]]:
    """A bar on standard error, if that is a terminal. It gives `advance(steps=1)`.

    Inside it, write lines with `print`: they then appear above the bar.
    """
    if quiet or not sys.stderr.isatty():
        yield lambda steps=1: None
        return
    from rich.console import Console
    from rich.progress import (
        BarColumn,
        MofNCompleteColumn,
        Progress,
        TextColumn,
        TimeElapsedColumn,
        TimeRemainingColumn,
    )

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TimeRemainingColumn(),
    )
    # Redirected output must stay where it was sent; only a terminal's is routed round the bar.
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(what, total=total)
        yield lambda steps=1: bar.advance(task, steps)
