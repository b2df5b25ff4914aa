"""certsort report"""

import os
import sys
from typing import Any

import click

from certsort.cli.explain import read_findings, require_output, time_limit_option
from certsort.cli.inputs import instance_options, read_instance, side_files
from certsort.cli.status import SETTLED, UNSETTLED
from certsort.report.contents import Unsolved
from certsort.report.page import require_report_suffix, write_findings
from certsort.report.phrases import headline


@click.command("report")
@click.argument("instance_file", metavar="INSTANCE")
@click.argument("certificate_file", metavar="[CERTIFICATE]", required=False)
@click.option("-o", "--output", metavar="PAGE", required=True, help="The page (.html) or picture (.svg, .dot, .tex).")
@click.option("--title", metavar="TEXT", help="The page's title.  [default: the instance's file name]")
@time_limit_option
@instance_options
def command(
    instance_file: str, certificate_file: str | None, output: str, title: str | None, time_limit: float, **reading: Any
) -> None:
    """Write a page with the claim, the plan and the bottleneck. Without a certificate, draw the instance.

    \b
    Examples:
      certsort report routes.csv proof.json -o report.html
      certsort report routes.csv proof.json -o picture.svg
      certsort report gadget.json -o figure.tex     the routes, in TikZ
    """
    require_report_suffix(output, solved=certificate_file is not None)
    require_output(output, instance_file, certificate_file, *side_files(reading))
    if certificate_file is None:
        write_findings(Unsolved(read_instance(instance_file, **reading)), output, "")
        click.echo(f"wrote {output}", err=True)
        return
    findings = read_findings(instance_file, certificate_file, time_limit, reading)
    write_findings(findings, output, title or os.path.basename(instance_file))
    click.echo(f"wrote {output}: {headline(findings.instance, findings.verdict)}", err=True)
    sys.exit(UNSETTLED if findings.verdict.answer == "unknown" else SETTLED)
