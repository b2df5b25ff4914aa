"""What commands share in writing: warnings, and finding any trouble with their files before the long work."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from certsort.checker import BadInput
from certsort.formats.atomic import require_writable
from certsort.model.instance import Instance, check

if TYPE_CHECKING:
    from certsort.solving.result import Result


def warn(message: str) -> None:
    click.echo(f"warning: {message}", err=True)


def require_outputs(outputs: Sequence[str], inputs: Sequence[str | None]) -> None:
    taken = {os.path.realpath(path): "an input" for path in inputs if path}
    for path in outputs:
        require_writable(path)
        if (place := os.path.realpath(path)) in taken:
            raise BadInput(f"{path}: cannot write: it is also {taken[place]}")
        taken[place] = "another output"


def as_written(instance: Instance, result: "Result") -> "Result":
    """With the ways that the plan's table gives the parcels, so that the summary counts the sorts of that table."""
    from certsort.formats.lanes.ways import by_destination
    from certsort.formats.provenance import volumes_of
    from certsort.proofs.sorts import plan_mean, weights_of

    if result.sorts is None or result.changes:
        return result
    if (plan := by_destination(instance, result.certificate["plan"])) is result.certificate["plan"]:
        return result
    check(instance, certificate := result.certificate | {"plan": plan})
    sorts = plan_mean(instance, plan, weights_of(instance, volumes_of(instance)))
    return replace(result, certificate=certificate, sorts=sorts)
