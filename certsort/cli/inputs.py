"""The options that say how to read an instance, shared by every command that takes one."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from certsort.formats.instances import read
from certsort.model.instance import Instance

Function = TypeVar("Function", bound=Callable[..., Any])


def instance_options(function: Function) -> Function:
    """Add the options; the command takes them as `**reading` and hands them to `read_instance`."""
    return click.option(
        "--target", type=click.IntRange(min=0), metavar="T", help="Ask about this target, not the instance's own."
    )(function)


def read_instance(path: str, *, target: int | None = None) -> Instance:
    instance = read(path)
    return instance if target is None else instance.with_target(target)
