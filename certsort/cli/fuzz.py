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
from certsort.fuzz.claims import CLAIMS, EXACT, read_claim
from certsort.fuzz.findings import Finding, Report, beside
from certsort.fuzz.instances.shapes import SHAPES
from certsort.fuzz.scope import TIME_LIMIT, read_settings, refuse
from certsort.model.instance import PROBLEMS


@click.command("fuzz")
@click.argument("method", required=False)
@click.option("--command", "program", metavar="COMMAND", help="Test a program. {} stands for the instance's file.")
@click.option("--claims", default=EXACT, metavar="CLAIM", help=f"{', '.join(CLAIMS)}.  [default: {EXACT}]")
@click.option("--generator", metavar="MODULE:FUNCTION", help="Take the instances from a function of a random.Random.")
@click.option("--exhaustive", is_flag=True, help="Ask about every instance up to --facilities and --commodities.")
@click.option("--problem", type=click.Choice(PROBLEMS), multiple=True, help="May be repeated.  [default: all that fit]")
@click.option(
    "--examples", type=click.IntRange(min=1), default=1000, metavar="N", help="Cases to ask.  [default: 1000]"
)
@click.option("--seed", type=click.IntRange(min=0), default=0, metavar="S", help="Fixes the whole run.  [default: 0]")
@click.option("-o", "--output", metavar="COUNTEREXAMPLE", help="Save a finding here.  [default: counterexample.json]")
@click.option("--target", type=click.IntRange(min=0), metavar="T", help="Ask about this target only.")
@click.option("--capacities", is_flag=True, help="Give some facilities a limit of their own, or none.")
@click.option("--fixed-lanes", is_flag=True, help="Give most instances required or forbidden lanes.")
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
@click.option("--shrink", is_flag=True, help="Shrink and save what --replay finds. -o implies it.")
@campaign_options
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object with the counts and the finding.")
def command(
    method: str | None,
    program: str | None,
    output: str | None,
    no_oracle: bool,
    time_limit: float,
    replayed: str | None,
    shrink: bool,
    claims: str,
    as_json: bool,
    **options: Any,
) -> None:
    """Test an algorithm against Z3, and shrink what it gets wrong.

    METHOD is one of certsort's, or module:function. The function takes an instance with a target, and returns a bool,
    or lanes or None. A program prints yes, no, or its lanes as JSON. With --claims it gives a number, or another
    instance.

    \b
    Examples:
      certsort fuzz kernel --examples 10000
      certsort fuzz mine:decide --problem md-rspp --target 1
      certsort fuzz --command './solver {}' --problem md-spp -o bug.json
      certsort fuzz mine:greedy --claims within:+1 --generator mine:trees
      certsort fuzz mine:decide --exhaustive --facilities 5 --commodities 3
      certsort fuzz mine:decide --replay bug.json

    Exit status: 0 no finding; 1 a finding; 2 bad usage; 3 stopped, or the method took too few of the instances.
    """
    from certsort.fuzz.runner import fuzz, replay

    asking: dict[str, Any] = {"command": program, "claims": claims, "oracle": not no_oracle, "time_limit": time_limit}
    words = [method] if method is not None else [f"--command={program}"]
    words += [f"--claims={claims}"] * (claims != EXACT) + ["--no-oracle"] * no_oracle
    words += [f"--time-limit={time_limit:g}"] * (time_limit != TIME_LIMIT)
    if output is not None and os.path.splitext(output.removesuffix(".gz"))[1].lower() not in (".json", ""):
        raise BadInput(f"{output}: a counterexample is saved as JSON, so its name must end in .json or .json.gz")
    if saving := replayed is None or shrink or output is not None:
        require_writable(output or _free_name())

    saved: dict[str, str | None] = {}
    if replayed is not None:
        refuse("--replay", {f"--{name}": options[name] for name in ("generator", "exhaustive")})
        if output is not None and os.path.realpath(output) == os.path.realpath(replayed):
            raise BadInput(f"{output}: the shrunk instance would overwrite the one that is replayed")
        finding = replay(read_instance(replayed, target=options["target"]), method, shrink=saving, **asking)
        try:
            saved = _save(finding, output or _free_name(), words) if finding and saving else {}
        finally:
            text = str(finding or f"no finding: the method is right about {replayed}")
            _print(text, {"finding": finding and finding.to_dict()}, saved, as_json)
        sys.exit(FAILED if finding else SETTLED)

    exhaustive = options["exhaustive"]
    total = _size(method, asking, options) if exhaustive else options["examples"]
    with progress("fuzzing", total, quiet=as_json) as advance:
        so_far = Report(seed=options["seed"], claims=read_claim(claims).name)

        def show(report: Report) -> None:
            nonlocal so_far
            advance(report.instances - so_far.instances if exhaustive else report.examples - so_far.examples)
            so_far = report

        try:
            report = fuzz(method, progress=show, **asking, **options)
        except KeyboardInterrupt:
            _print(str(so_far), _fields(so_far), {}, as_json)
            raise

    try:
        if report.finding is not None:
            saved = _save(report.finding, output or _free_name(), words)
    finally:
        _print(str(report), _fields(report), saved, as_json)  # if saving fails, the instance is at least on the screen
    if report.finding is None and report.examples < (1 if exhaustive else options["examples"]):
        click.echo(
            "the method took too few of the instances; try --problem, --target, --shape or --generator", err=True
        )
        sys.exit(UNSETTLED)
    sys.exit(FAILED if report.finding else SETTLED)


def _size(method: str | None, asking: dict[str, Any], options: dict[str, Any]) -> int | None:
    """Say how many instances an exhaustive run has, and return that if it is known."""
    from certsort.fuzz.instances.enumeration import estimate

    scope = {name: value for name, value in options.items() if name not in ("examples", "jobs", "scheduler", "journal")}
    space = read_settings(method, **asking, **scope).space
    how, total = estimate(space.problems, space.facilities, space.commodities, space.classes)
    click.echo(f"there are {how} {total:,} instances" if total < 10**15 else "there are over 10^15 instances", err=True)
    return None if how == "more than" or total >= 10**15 else total


def _free_name() -> str:
    """An earlier finding is never overwritten unless the user names its file."""
    names = ("counterexample.json" if number == 1 else f"counterexample-{number}.json" for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _save(finding: Finding, path: str, words: list[str]) -> dict[str, str | None]:
    certificate = finding.save(path)
    again = shlex.join(["certsort", "fuzz", *words, "--replay", path])
    if os.path.isfile(path):
        write_text(beside(path, "replay.sh"), again + "\n")
    other = {"other": beside(path, "other.json")} if finding.other and os.path.isfile(path) else {}
    return {"instance": path, "certificate": certificate, **other, "replay": again}


def _fields(report: Report) -> dict[str, Any]:
    return {"examples": report.examples, **vars(report), "finding": report.finding and report.finding.to_dict()}


def _print(text: str, fields: dict[str, Any], saved: dict[str, str | None], as_json: bool) -> None:
    if as_json:
        click.echo(json.dumps(fields | {"saved": saved or None}))
    else:
        click.echo("\n".join([text, *(f"{what}: {value}" for what, value in saved.items() if value)]))
