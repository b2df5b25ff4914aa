"""certsort solve"""

import gc
import json
import math
import os
import sys
import time
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import click

from certsort.cli.campaigns import campaign_options
from certsort.cli.inputs import instance_options, read_instance, side_files
from certsort.cli.outputs import as_written, require_outputs, warn
from certsort.cli.status import SETTLED, UNSETTLED
from certsort.cli.summary import live_bounds, summary
from certsort.formats.atomic import write_json
from certsort.model.instance import Instance
from certsort.model.outcomes import EXTRA, OBJECTIVES, TARGET
from certsort.model.plans import PREFERENCES, GivenPlan, no_plan
from certsort.solving import workers
from certsort.solving.api import Interrupted, solve
from certsort.solving.methods import METHODS
from certsort.solving.result import Result

WRITING = 8e-6  # seconds a commodity that are kept back from the time limit, for writing the certificate


def _seconds(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and math.isnan(value):
        raise click.BadParameter("expected a number of seconds")
    return value


@click.command("solve")
@click.argument("files", metavar="INSTANCE...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="CERTIFICATE", help="Write the certificate (.json, .json.gz), or a folder.")
@click.option("--plan", "plans", multiple=True, metavar="FILE", help="Write the plan as .csv, .xlsx or .graphml.")
@click.option("--prefer", type=click.Choice(PREFERENCES), help="Choose among the plans for the target.")
@click.option("--start", metavar="PLAN", help="Change few lanes of this plan, and list those to open and close.")
@click.option(
    "--minimize",
    type=click.Choice(OBJECTIVES),
    default=TARGET,
    show_default=True,
    help="With extra, find the fewest sort points to add, beyond the capacities and the target.",
)
@click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True)
@click.option(
    "--time-limit", type=click.FloatRange(min=0), callback=_seconds, metavar="S", help="Stop after S seconds."
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object with answer, lower and upper.")
@click.option("--verbose", is_flag=True, help="Show which search moved which bound, on standard error.")
@instance_options
@campaign_options
def command(files: tuple[str, ...], plans: tuple[str, ...], start: str | None, verbose: bool, **options: Any) -> None:
    """Find the least target, or decide one, with a verified certificate.

    At the time limit or on Ctrl-C it still writes a certificate, of the bounds that it reached, and exits 3.

    \b
    Examples:
      certsort solve routes.csv -o proof.json --plan plan.xlsx
      certsort solve network.json --target 12 --time-limit 60
      certsort solve routes.csv --capacities chutes.csv --minimize extra
      certsort solve demand.csv --network edges.csv --path-length 3
      certsort solve routes.csv --prefer few-sorts --plan plan.xlsx
      certsort solve routes.csv --start today.csv --plan plan.xlsx
      certsort solve networks/*.json -o proofs/ --journal done.jsonl
    """
    campaign = {name: options.pop(name) for name in ("jobs", "scheduler", "journal")}
    output = options["output"] or ""
    to_folder = os.path.isdir(output) or output.endswith(("/", os.sep))
    if len(files) == 1 and not (campaign["scheduler"] or campaign["journal"] or to_folder):
        sys.exit(_solve_one(files[0], plans, start, verbose=verbose, **options))
    if plans or start or verbose:
        option = "--plan" if plans else "--start" if start else "--verbose"
        raise click.UsageError(
            f"{option} goes with one instance, and without a journal, a scheduler or an output folder"
        )
    from certsort.cli.solve_many import solve_many

    sys.exit(solve_many(files, **options, **campaign))


def _solve_one(
    file: str,
    plans: Sequence[str],
    start_file: str | None,
    *,
    prefer: str | None,
    output: str | None,
    method: str,
    time_limit: float | None,
    as_json: bool,
    minimize: str,
    verbose: bool,
    **reading: Any,
) -> int:
    start = time.monotonic()
    for path in plans:
        from certsort.formats.plans import require_plan_suffix

        require_plan_suffix(path)
    require_outputs([output, *plans] if output else plans, [file, start_file, *side_files(reading)])
    gc.disable()  # the data has no cycles, and on large files collections take a third of the time
    try:
        instance = read_instance(file, **reading)
        instance, given = _with_start(instance, start_file, reading["encoding"]) if start_file else (instance, None)
        spent = time.monotonic() - start + WRITING * len(instance.commodities)
        left = None if time_limit is None else max(0, time_limit - spent)
        try:
            with live_bounds(quiet=as_json or verbose) as progress:
                log = partial(click.echo, err=True) if verbose else None
                result = solve(
                    instance, method, left, progress=progress, prefer=prefer, start=given, minimize=minimize, log=log
                )
        except Interrupted as stop:
            result = stop.result
        workers.stop_all()
        result = as_written(instance, result) if plans else result
        written = _write(instance, result, output, plans)
        cycle: list[Any] = [instance, result]  # freeing them takes long; in a frozen cycle, they are left to the system
        cycle.append(cycle)
    finally:
        gc.freeze()  # or the first collection would walk all that was read
        gc.enable()
    if as_json:
        keys = (
            "answer",
            "lower",
            "upper",
            "target",
            "method",
            "notes",
            "sorts",
            *("minimize", "added") * (minimize == EXTRA),
        )
        changes = {"changes": result.changes and asdict(result.changes)} if given else {}
        click.echo(json.dumps({key: getattr(result, key) for key in keys} | changes))
    else:
        click.echo("\n".join([*summary(instance, result, time.monotonic() - start, given, prefer), *written]))
    return UNSETTLED if result.answer == "unknown" else SETTLED


def _with_start(instance: Instance, path: str, encoding: str | None) -> tuple[Instance, GivenPlan]:
    from certsort.formats.lanes.fixed import with_locks
    from certsort.formats.lanes.given import given_plan

    given = given_plan(instance, path, warn, encoding)
    return with_locks(instance, given), given


def _write(instance: Instance, result: Result, output: str | None, plans: Sequence[str]) -> list[str]:
    """Write the outputs, and return a line about each."""
    lines = []
    if output:
        write_json(output, result.certificate)
        lines.append(f"certificate: {output}")
    for path in plans:
        from certsort.formats.plans import write_plan

        if reason := no_plan(result.certificate):
            warn(f"{path} was not written, since {reason}")
        else:
            write_plan(instance, result, path)
            lines.append(f"plan: {path}")
    return lines
