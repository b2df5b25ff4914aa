"""certsort convert"""

from typing import Any

import click

from certsort.cli.inputs import instance_options, read_instance
from certsort.formats.atomic import require_writable
from certsort.formats.canonical import canonical_json, require_known_suffix, write_instance


@click.command("convert")
@click.argument("instance_file", metavar="INSTANCE")
@instance_options
@click.option("-o", "--output", metavar="FILE", help="Write .json, .json.gz, .cnf, .smt2 or .opb.  [default: print]")
def command(instance_file: str, output: str | None, **reading: Any) -> None:
    """Show exactly what was read, as JSON or as a formula.

    \b
    Examples:
      certsort convert routes.csv                          print the instance
      certsort convert routes.xlsx -o network.json         the form that the bare checker reads
      certsort convert routes.csv --target 3 -o three.cnf  for a SAT solver of your own
    """
    if output and output != "-":
        require_known_suffix(output)
        require_writable(output)
    instance = read_instance(instance_file, **reading)
    if not output or output == "-":
        click.echo(canonical_json(instance).encode("utf-8", "backslashreplace"), nl=False)  # JSON is UTF-8 anywhere
    else:
        write_instance(instance, output)
