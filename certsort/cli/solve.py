"""certsort solve"""

import json
import sys
from typing import Any

import click

from certsort.checker import Verdict
from certsort.cli.inputs import instance_options, read_instance
from certsort.cli.status import SETTLED, UNSETTLED
from certsort.formats.atomic import require_writable, write_json
from certsort.solving.api import solve
from certsort.solving.methods import METHODS


@click.command("solve")
@click.argument("instance_file", metavar="INSTANCE")
@instance_options
@click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True)
@click.option("--time-limit", type=click.FloatRange(min=0), metavar="S", help="Stop after S seconds.")
@click.option("-o", "--output", metavar="CERTIFICATE", help="Write the certificate (.json or .json.gz).")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object with answer, lower and upper.")
def command(
    instance_file: str, method: str, time_limit: float | None, output: str | None, as_json: bool, **reading: Any
) -> None:
    """Find the least target, or decide one, with a verified certificate."""
    if output:
        require_writable(output)
    result = solve(read_instance(instance_file, **reading), method, time_limit)
    if output:
        write_json(output, result.certificate)
    verdict = Verdict(result.answer, result.lower, result.upper, result.target)
    click.echo(json.dumps(verdict._asdict()) if as_json else f"verified {verdict}")
    sys.exit(UNSETTLED if result.answer == "unknown" else SETTLED)
