"""certsort explain"""

import json
import sys
from typing import Any

import click

from certsort.checker import BadInput, Rejected
from certsort.checker.reading import load
from certsort.cli.inputs import instance_options, read_instance, side_files
from certsort.cli.status import SETTLED, UNSETTLED
from certsort.formats.atomic import require_writable, would_replace, write_json
from certsort.model.instance import commodity_dict
from certsort.report.contents import TIME_LIMIT, Findings
from certsort.report.explanation.text import Explanation

time_limit_option = click.option(
    "--time-limit",
    type=click.FloatRange(min=0),
    default=TIME_LIMIT,
    show_default=True,
    metavar="S",
    help="Shrink the proof for at most S seconds.",
)


@click.command("explain")
@click.argument("instance_file", metavar="INSTANCE")
@click.argument("certificate_file", metavar="CERTIFICATE")
@time_limit_option
@click.option("--all", "full", is_flag=True, help="List every flow, with the lanes that it needs one of.")
@click.option("-o", "--output", metavar="CERTIFICATE", help="Write the certificate again, with the smallest core.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object with the bottleneck and the core.")
@instance_options
def command(
    instance_file: str,
    certificate_file: str,
    time_limit: float,
    full: bool,
    output: str | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Say why one sort point fewer is impossible, and what each bottleneck must gain.

    \b
    Examples:
      certsort explain routes.csv proof.json
      certsort explain routes.csv proof.json --all --time-limit 60 -o short-proof.json
    """
    if output:
        require_output(output, instance_file, *side_files(reading))
    explanation = Explanation(read_findings(instance_file, certificate_file, time_limit, reading))
    if output:
        write_json(output, explanation.certificate)
    if as_json:
        facts: dict[str, Any] = {
            "bottleneck": explanation.bottleneck,
            "core": list(map(commodity_dict, explanation.core)),
        }
        if explanation.verdict.minimize == "extra":
            facts |= {"added": explanation.added, "must_gain": explanation.must_gain}
        click.echo(json.dumps(explanation.verdict._asdict() | facts | {"minimal": explanation.minimal}))
    else:
        click.echo(explanation.text(full=full))
    sys.exit(UNSETTLED if explanation.verdict.answer == "unknown" else SETTLED)


def read_findings(instance_file: str, certificate_file: str, time_limit: float, reading: dict[str, Any]) -> Findings:
    instance = read_instance(instance_file, **reading)
    try:
        return Findings(instance, load(certificate_file), time_limit)
    except Rejected as error:
        raise Rejected(f"{certificate_file}: {error}") from None


def require_output(output: str, *inputs: str | None) -> None:
    require_writable(output)
    if would_replace(output, *inputs):
        raise BadInput(f"{output}: this file is an input; name another for the output")
