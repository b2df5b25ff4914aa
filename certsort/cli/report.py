"""certsort report"""

import os
import sys
from typing import Any

import click

from certsort.cli.explain import read_findings, require_output, time_limit_option
from certsort.cli.inputs import instance_options, side_files
from certsort.cli.status import SETTLED, UNSETTLED
from certsort.report.page import require_report_suffix, write_findings
from certsort.report.phrases import headline


@click.command("report")
@click.argument("instance_file", metavar="INSTANCE")
@click.argument("certificate_file", metavar="CERTIFICATE")
@click.option("-o", "--output", metavar="PAGE", required=True, help="Write the page (.html) or the picture (.svg).")
@click.option("--title", metavar="TEXT", help="The page's title.  [default: the instance's file name]")
@time_limit_option
@instance_options
def command(
    instance_file: str, certificate_file: str, output: str, title: str | None, time_limit: float, **reading: Any
) -> None:
    """Write a page with the claim, the plan and the bottleneck.

    \b
    Examples:
      certsort report routes.csv proof.json -o report.html
      certsort report routes.csv proof.json -o picture.svg
    """
    require_report_suffix(output)
    require_output(output, instance_file, certificate_file, *side_files(reading))
    findings = read_findings(instance_file, certificate_file, time_limit, reading)
    write_findings(findings, output, title or os.path.basename(instance_file))
    click.echo(f"wrote {output}: {headline(findings.instance, findings.verdict)}", err=True)
    sys.exit(UNSETTLED if findings.verdict.answer == "unknown" else SETTLED)
