"""What commands share in writing: warnings, and finding any trouble with their files before the long work."""

import os
from collections.abc import Sequence

import click

from certsort.checker import BadInput
from certsort.formats.atomic import require_writable


def warn(message: str) -> None:
    click.echo(f"warning: {message}", err=True)


def require_outputs(outputs: Sequence[str], inputs: Sequence[str | None]) -> None:
    taken = {os.path.realpath(path): "an input" for path in inputs if path}
    for path in outputs:
        require_writable(path)
        if (place := os.path.realpath(path)) in taken:
            raise BadInput(f"{path}: cannot write: it is also {taken[place]}")
        taken[place] = "another output"
