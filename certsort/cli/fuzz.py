"""certsort fuzz"""

import json
import os
import shlex
import sys
from itertools import count
from typing import Any

import click

from certsort.checker import BadInput
from certsort.cli.campaigns import campaign_options, progress
from certsort.cli.inputs import read_instance
from certsort.cli.status import FAILED, SETTLED, UNSETTLED
from certsort.formats.atomic import require_writable, write_text
from certsort.fuzz.findings import Finding, Report, beside
from certsort.fuzz.scope import TIME_LIMIT
from certsort.fuzz.shapes import SHAPES
from certsort.model.instance import PROBLEMS


@click.command("fuzz")
@click.argument("method", required=False)
@click.option("--command", "program", metavar="COMMAND", help="Test a program. {} stands for the instance's file.")
@click.option("--problem", type=click.Choice(PROBLEMS), multiple=True, help="May be repeated.  [default: all that fit]")
@click.option(
    "--examples", type=click.IntRange(min=1), default=1000, metavar="N", help="Cases to ask.  [default: 1000]"
)
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="S", help="Fixes the whole run.  [default: 0]")
@click.option("-o", "--output", metavar="COUNTEREXAMPLE", help="Save a finding here.  [default: counterexample.json]")
@click.option("--target", type=click.IntRange(min=0), metavar="T", help="Ask about this target only.")
@click.option("--capacities", is_flag=True, help="Give some facilities a limit of their own, or none.")
@click.option("--shape", type=click.Choice(SHAPES), multiple=True, metavar="SHAPE", help=", ".join(SHAPES) + ".")
@click.option("--facilities", type=click.IntRange(min=2), metavar="N", help="The most in an instance.")
@click.option("--commodities", type=click.IntRange(min=1), metavar="N", help="The most in an instance.")
@click.option("--no-oracle", is_flag=True, help="Use larger instances, and check that the answers fit each other.")
@click.option(
    "--time-limit",
    type=float,
    default=TIME_LIMIT,
    metavar="S",
    help=f"A method that is silent for S seconds hangs.  [default: {TIME_LIMIT:g}]",
)
@click.option("--replay", "replayed", metavar="INSTANCE", help="Ask about this one instance only.")
@campaign_options
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object with the counts and the finding.")
def command(
    method: str | None,
    program: str | None,
    output: str | None,
    no_oracle: bool,
    time_limit: float,
    replayed: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Test an algorithm against Z3, and shrink what it gets wrong.

    METHOD is one of certsort's, or module:function. The function takes an instance with a target, and returns a bool,
    or lanes or None. A program prints yes, no, or its lanes as JSON.

    \b
    Examples:
      certsort fuzz kernel --examples 10000
      certsort fuzz mine:decide --problem md-rspp --target 1
      certsort fuzz --command './solver {}' --problem md-spp -o bug.json
      certsort fuzz mine:decide --replay bug.json

    Exit status: 0 no finding; 1 a finding; 2 bad usage; 3 stopped, or the method took too few of the instances.
    """
    from certsort.fuzz.runner import fuzz, replay

    asking: dict[str, Any] = {"command": program, "oracle": not no_oracle, "time_limit": time_limit}
    if replayed is not None:
        if output is not None:
            raise BadInput("--replay saves nothing, so it takes no --output")
        finding = replay(read_instance(replayed, target=options["target"]), method, **asking)
        text = str(finding or f"no finding: the method is right about {replayed}")
        click.echo(json.dumps({"finding": finding and finding.to_dict()}) if as_json else text)
        sys.exit(FAILED if finding else SETTLED)

    if output is not None and os.path.splitext(output.removesuffix(".gz"))[1].lower() not in (".json", ""):
        raise BadInput(f"{output}: a counterexample is saved as JSON, so its name must end in .json or .json.gz")
    require_writable(output or _free_name())
    with progress("fuzzing", options["examples"], quiet=as_json) as advance:
        so_far = Report(seed=options["seed"])

        def show(report: Report) -> None:
            nonlocal so_far
            advance(report.examples - so_far.examples)
            so_far = report

        try:
            report = fuzz(method, progress=show, **asking, **options)
        except KeyboardInterrupt:
            _print(so_far, {}, as_json)
            raise

    saved: dict[str, str | None] = {}
    try:
        if report.finding is not None:
            words = [method] if method is not None else [f"--command={program}"]
            words += ["--no-oracle"] * no_oracle + [f"--time-limit={time_limit:g}"] * (time_limit != TIME_LIMIT)
            saved = _save(report.finding, output or _free_name(), words)
    finally:
        _print(report, saved, as_json)  # if saving fails, the instance is at least on the screen
    if report.finding is None and report.examples < options["examples"]:
        click.echo("the method took too few of the instances; try --problem, --target or --shape", err=True)
        sys.exit(UNSETTLED)
    sys.exit(FAILED if report.finding else SETTLED)


def _free_name() -> str:
    """An earlier finding is never overwritten unless the user names its file."""
    names = ("counterexample.json" if number == 1 else f"counterexample-{number}.json" for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _save(finding: Finding, path: str, words: list[str]) -> dict[str, str | None]:
    certificate = finding.save(path)
    again = shlex.join(["certsort", "fuzz", *words, "--replay", path])
    if os.path.isfile(path):
        write_text(beside(path, "replay.sh"), again + "\n")
    return {"instance": path, "certificate": certificate, "replay": again}


def _print(report: Report, saved: dict[str, str | None], as_json: bool) -> None:
    if as_json:
        finding = report.finding and report.finding.to_dict()
        click.echo(
            json.dumps({"examples": report.examples, **vars(report), "finding": finding, "saved": saved or None})
        )
    else:
        click.echo("\n".join([str(report), *(f"{what}: {value}" for what, value in saved.items() if value)]))
