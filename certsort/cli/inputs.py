"""The options that say how to read an instance, shared by every command that takes one."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

from certsort.formats.instances import read_reporting
from certsort.model.instance import Instance

Function = TypeVar("Function", bound=Callable[..., Any])


def _role_and_heading(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> Any:
    pairs = [value.partition("=") for value in values]
    if not all(heading for _, _, heading in pairs):
        raise click.BadParameter("expected ROLE=HEADING, such as origin=Von")
    return tuple((role.strip().lower(), heading.strip()) for role, _, heading in pairs)


def _two_numbers(context: click.Context, option: click.Parameter, value: str | None) -> tuple[int, int] | None:
    if value is None:
        return None
    if not (match := re.fullmatch(r"#?([0-9]{1,5}), ?#?([0-9]{1,5})", value)):
        raise click.BadParameter("expected the numbers of two columns, such as 3,5")
    return int(match[1]), int(match[2])


_WHOLE = click.IntRange(min=0)
_OPTIONS = (
    click.option("--target", type=_WHOLE, metavar="T", help="Ask about this target, not the instance's own."),
    click.option("--network", metavar="FILE", help="The edges: a table, GraphML, GEXF, GML, node-link JSON or TNTP."),
    click.option(
        "--network-columns", metavar="FROM,TO", callback=_two_numbers, help="The columns of an edge's ends, as in 3,5."
    ),
    click.option("--node-name", metavar="ATTRIBUTE", help="The attribute that names the nodes of a graph file."),
    click.option("--both-ways", is_flag=True, help="Every edge of the network runs in both directions."),
    click.option("--path-length", type=_WHOLE, metavar="P", help="Choose routes of at most P edges."),
    click.option("--capacities", metavar="FILE", help="A table of facilities with limits of their own, and room."),
    click.option("--required", metavar="FILE", help="A table of lanes that every plan must hold."),
    click.option("--forbidden", metavar="FILE", help="A table of lanes that no plan may hold."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=HEADING",
        callback=_role_and_heading,
        help="Give a column its role, such as origin, destination, route, via, order or volume; or ignore it.",
    ),
    click.option("--no-header", is_flag=True, help="Read a table that has no headings by position."),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet of commodities."),
    click.option("--delimiter", metavar="CHAR", help="What separates a table's cells."),
    click.option("--stop-separator", metavar="TEXT", help="What separates the stops of a route in one cell."),
    click.option("--encoding", metavar="NAME", help="A table's encoding, such as cp1250."),
    click.option("--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="How to read a date like 01/02/03."),
    click.option("--drop-zero-volume", is_flag=True, help="Leave out the commodities whose volume is 0."),
)


def instance_options(function: Function) -> Function:
    """Add the options; the command takes them as `**reading` and hands them to `read_instance`."""
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def side_files(reading: dict[str, Any]) -> list[str | None]:
    """The files that the options name, which no output may replace."""
    return [reading[key] for key in ("network", "capacities", "required", "forbidden")]


def read_instance(path: str, *, target: int | None = None, no_header: bool = False, **reading: Any) -> Instance:
    instance = read_reporting(
        path, lambda message: click.echo(f"warning: {message}", err=True), header=not no_header, **reading
    )
    return instance if target is None else instance.with_target(target)
