"""certsort export"""

import sys
from typing import Any

import click

from certsort.checker import Rejected
from certsort.checker.reading import load
from certsort.cli.inputs import instance_options, read_instance
from certsort.cli.status import SETTLED, UNSETTLED
from certsort.exchange.exporting import export_proofs


@click.command("export")
@click.argument("instance_file", metavar="INSTANCE")
@click.argument("certificate_file", metavar="CERTIFICATE")
@click.option("-o", "--output", metavar="FOLDER", required=True, help="Write NAME.cnf and NAME.lrat here.")
@instance_options
def command(instance_file: str, certificate_file: str, output: str, **reading: Any) -> None:
    """Write a certificate's resolution proofs as DIMACS and LRAT.

    Counting, splits, ties and shrinking steps have no such form. The output names those that the certificate uses.

    \b
    Examples:
      certsort solve routes.csv --method sat -o proof.json
      certsort export routes.csv proof.json -o proofs
    """
    instance = read_instance(instance_file, **reading)
    try:
        verdict, files, notes = export_proofs(instance, load(certificate_file), output)
    except Rejected as error:
        raise type(error)(f"{certificate_file}: {error}") from None
    written = [f"wrote {cnf} and {lrat}" for cnf, lrat in files] or [
        "nothing was written: there is no resolution proof"
    ]
    click.echo("\n".join([f"verified {verdict}", *written, *(f"note: {note}" for note in notes)]))
    sys.exit(UNSETTLED if verdict.answer == "unknown" else SETTLED)
