"""certsort certify"""

import json
from typing import Any

import click

from certsort.checker import Rejected, Verdict
from certsort.cli.inputs import instance_options, read_instance, side_files
from certsort.cli.outputs import require_outputs, warn
from certsort.cli.summary import sorts_line
from certsort.exchange.certifying import certify_plan, read_work
from certsort.exchange.findings import BadPlan, as_data
from certsort.formats.atomic import write_json
from certsort.formats.provenance import how_read
from certsort.model.plans import GivenPlan
from certsort.proofs.audit import Audit
from certsort.report.phrases import headline


@click.command("certify")
@click.argument("instance_file", metavar="INSTANCE")
@click.argument("file", metavar="PLAN_OR_PROOF")
@click.option("-o", "--output", metavar="CERTIFICATE", help="Write the certificate (.json, .json.gz).")
@click.option("--all", "full", is_flag=True, help="List every fault, facility and idle lane, not only the first.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object with answer, lower, upper and the audit.")
@instance_options
def command(instance_file: str, file: str, output: str | None, full: bool, as_json: bool, **reading: Any) -> None:
    """Verify a plan or a proof that was made elsewhere.

    A plan is a table of lanes, JSON, a graph, or a solver's model of a formula from `convert`. A bad one exits 1 with
    all its faults. A proof is DRAT or LRAT, for the formula from `convert --for-proof`.

    \b
    Examples:
      certsort certify routes.csv lanes.csv -o proof.json     which target does this plan meet?
      certsort certify routes.csv plan.xlsx --target 12       does it meet 12?
      certsort certify routes.csv two.drat --target 2
    """
    require_outputs([output] if output else [], [instance_file, file, *side_files(reading)])
    instance = read_instance(instance_file, **reading)
    accounts, audit = [how_read(instance)], None
    try:
        work = read_work(instance, file, warn, reading["encoding"])
        if isinstance(work, GivenPlan):
            accounts.append(work.account)
            work = certify_plan(audit := Audit(instance, work), full=full)
    except Rejected as error:
        lines = [f"{file}: {error}"]
        if isinstance(error, BadPlan):
            lines += filter(None, accounts)
        if as_json:
            fields = {"answer": "rejected", "lower": None, "upper": None, "reason": str(error).partition("\n")[0]}
            click.echo(json.dumps(fields | ({"audit": as_data(audit)} if audit else {})))
        raise Rejected("\n".join(lines)) from None
    if output:
        write_json(output, work.certificate)
    verdict = Verdict(work.answer, work.lower, work.upper, work.target)
    if as_json:
        click.echo(json.dumps(verdict._asdict() | ({"sorts": work.sorts, "audit": as_data(audit)} if audit else {})))
        return
    lines = [headline(instance, verdict), *filter(None, [*accounts, sorts_line(instance, work)]), *work.notes]
    click.echo("\n".join([*lines, f"certificate: {output}"] if output else lines))
