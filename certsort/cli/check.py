"""certsort check"""

import gc
import json
import sys
from typing import Any

import click

from certsort.checker import Rejected, check
from certsort.checker.reading import load
from certsort.cli.inputs import instance_options, read_instance
from certsort.cli.status import SETTLED, UNSETTLED

SAME_OPTIONS = "A table must be read with the options that it was solved with, such as --capacities."


@click.command("check")
@click.argument("instance_file", metavar="INSTANCE")
@click.argument("certificate_file", metavar="CERTIFICATE")
@instance_options
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object with answer, lower and upper.")
def command(instance_file: str, certificate_file: str, as_json: bool, **reading: Any) -> None:
    """Verify a certificate. No solver is loaded.

    \b
    Examples:
      certsort check network.json proof.json
      certsort check network.json proof.json --target 3     does it settle target 3?
    """
    gc.disable()  # the data has no cycles, and on large files collections take a third of the time
    try:
        verdict = check(read_instance(instance_file, **reading), load(certificate_file))
    except Rejected as error:
        if as_json:
            click.echo(json.dumps({"answer": "rejected", "lower": None, "upper": None, "reason": str(error)}))
        advice = "" if ".json" in instance_file.lower() else f"\n{SAME_OPTIONS}"
        raise Rejected(f"{certificate_file}: {error}{advice}") from None
    finally:
        gc.freeze()  # or the first collection would walk all that was read, which takes seconds on large files
        gc.enable()
    click.echo(json.dumps(verdict._asdict()) if as_json else f"verified {verdict}")
    sys.exit(UNSETTLED if verdict.answer == "unknown" else SETTLED)
