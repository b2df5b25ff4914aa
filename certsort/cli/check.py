"""certsort check"""

import gc
import json
import sys
from typing import Any

import click

from certsort.checker import Rejected
from certsort.checker.reading import load
from certsort.cli.inputs import instance_options, read_instance
from certsort.cli.status import SETTLED, UNSETTLED
from certsort.model.instance import check
from certsort.report.phrases import headline

SAME_OPTIONS = "A table must be read with the options that it was solved with, such as --capacities or --required."
BOTH_AGREE = "both checkers agree: the one in Python, and the one that is proved sound in Coq"


@click.command("check")
@click.argument("instance_file", metavar="INSTANCE")
@click.argument("certificate_file", metavar="CERTIFICATE")
@instance_options
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object with answer, lower and upper.")
@click.option("--verified", is_flag=True, help="Also run the checker that is proved sound in Coq, which must agree.")
def command(instance_file: str, certificate_file: str, as_json: bool, verified: bool, **reading: Any) -> None:
    """Verify a certificate. No solver is loaded.

    \b
    Examples:
      certsort check network.json proof.json
      certsort check network.json proof.json --target 3     does it settle target 3?
      certsort check network.json proof.json --verified     the first use builds the second checker
    """
    gc.disable()  # the data has no cycles, and on large files collections take a third of the time
    try:
        instance = read_instance(instance_file, **reading)
        verdict = check(instance, load(certificate_file), verified=verified)
    except Rejected as error:
        if as_json:
            click.echo(json.dumps({"answer": "rejected", "lower": None, "upper": None, "reason": str(error)}))
        advice = "" if ".json" in instance_file.lower() else f"\n{SAME_OPTIONS}"
        raise Rejected(f"{certificate_file}: {error}{advice}") from None
    finally:
        gc.freeze()  # or the first collection would walk all that was read, which takes seconds on large files
        gc.enable()
    if as_json:
        click.echo(json.dumps(verdict._asdict() | ({"both_agree": True} if verified else {})))
    else:
        click.echo(headline(instance, verdict) + (f"\n{BOTH_AGREE}" if verified else ""))
    sys.exit(UNSETTLED if verdict.answer == "unknown" else SETTLED)
