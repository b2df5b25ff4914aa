"""certsort reduce"""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from typing import Any, TypeVar

import click

from certsort.checker import BadInput
from certsort.formats.atomic import require_writable, would_replace
from certsort.formats.canonical import canonical_json, is_json, require_known_suffix, write_instance
from certsort.model.instance import PROBLEMS
from certsort.reductions import Reduction, lookup
from certsort.reductions.confirmation import program_for
from certsort.reductions.reduction import TWO_TWO

Function = TypeVar("Function", bound=Callable[..., Any])

REDUCTIONS = """\b
REDUCTION is one of:
  3sat-to-rspp-pl       Theorem 5.3; SOURCE is DIMACS CNF (.gz and .xz too)
  3sat-to-spp           Theorem 5.5; likewise
  3sat-to-spp-unit      MD-SPP at target 1, which the paper leaves open; likewise
  3partition-to-tree    Theorem 3.4; SOURCE is numbers, or {"sizes": [3, 1], "groups": 2}
  hitting-set-to-star   Fact 2; SOURCE is {"sets": [["a", "b"], ["b"]], "budget": 1}
  module:function       your own, from a list of clauses to an instance with a target
"""
CONFIRMED = "confirmed: it is the instance that is proved in Coq to have a plan exactly if the source is a YES"


def reduction_options(function: Function) -> Function:
    """Add `problem` and `as_is`, the arguments of `chosen_reduction`."""
    function = click.option(
        "--as-is", is_flag=True, help="Give module:function the clauses as they are, not in (2,2) form."
    )(function)
    return click.option(
        "--problem", type=click.Choice(PROBLEMS), help="The problem of the tree or the star.  [default: md-spp]"
    )(function)


def chosen_reduction(name: str, problem: str | None, as_is: bool) -> Reduction:
    reduction = lookup(name, problem=problem)
    if as_is and (":" not in name or reduction.takes not in (TWO_TWO, "sat")):
        raise BadInput("--as-is is for a reduction of your own that takes clauses")
    return replace(reduction, takes="sat") if as_is else reduction


@click.command("reduce", epilog=REDUCTIONS)
@click.argument("name", metavar="REDUCTION")
@click.argument("source_file", metavar="SOURCE")
@click.option(
    "-o",
    "--output",
    metavar="INSTANCE",
    required=True,
    help="Write .json or .json.gz; .cnf, .smt2 or .opb for a formula; - to print.",
)
@reduction_options
@click.option("--verified", is_flag=True, help="Confirm that the instance is the one that is proved in Coq.")
def command(name: str, source_file: str, output: str, problem: str | None, as_is: bool, verified: bool) -> None:
    """Turn a formula, numbers or sets into an instance.

    \b
    Examples:
      certsort reduce 3sat-to-spp formula.cnf -o network.json
      certsort reduce 3partition-to-tree numbers.txt --problem md-rspp -o tree.json
      certsort reduce 3sat-to-spp-unit formula.cnf -o network.json --verified

    Exit status: 0 written; 2 bad input. With --verified: 1 the instance differs; 3 the test stopped.
    """
    reduction = chosen_reduction(name, problem, as_is)
    source = reduction.read(source_file)
    if output != "-":
        require_known_suffix(output)
        require_writable(output)
    if would_replace(output, source_file):
        raise BadInput(f"{output}: this is the source; name another file for the instance")
    if verified:
        if output != "-" and not is_json(output):
            raise BadInput(f"{output}: --verified confirms an instance, not its formula; write .json or .json.gz")
        program_for(reduction.name)
    try:
        with redirect_stdout(sys.stderr):  # a user's reduction may print
            instance = reduction.reduce(source, verified=verified)
    except BadInput as error:
        raise BadInput(f"{source_file}: {error}") from None
    if output == "-":
        click.echo(canonical_json(instance).encode("utf-8", "backslashreplace"), nl=False)
    else:
        write_instance(instance, output)
        sizes = f"{len(instance.facilities):,} facilities, {len(instance.commodities):,} commodities"
        click.echo(f"wrote {output}: {instance.problem}, {sizes}, target {instance.target}", err=True)
    if verified:
        click.echo(CONFIRMED, err=True)
