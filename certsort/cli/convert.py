"""certsort convert"""

import os
from typing import Any

import click

from certsort.checker import BadInput
from certsort.cli.inputs import instance_options, read_instance
from certsort.cli.outputs import warn
from certsort.formats.atomic import require_writable, write_text
from certsort.formats.canonical import canonical_json, require_known_suffix, write_instance
from certsort.formats.provenance import volumes_of
from certsort.model.instance import Instance


@click.command("convert")
@click.argument("instance_file", metavar="INSTANCE")
@instance_options
@click.option("-o", "--output", metavar="FILE", help="Write .json, .json.gz, .cnf, .smt2 or .opb.  [default: print]")
@click.option("--for-proof", is_flag=True, help="For a solver that logs proofs: the checker's clauses, or full OPB.")
def command(instance_file: str, output: str | None, for_proof: bool, **reading: Any) -> None:
    """Show exactly what was read, as JSON or as a formula.

    \b
    Examples:
      certsort convert routes.csv                          print the instance
      certsort convert routes.xlsx -o network.json         the form that the bare checker reads
      certsort convert routes.csv --target 3 -o three.cnf  for a SAT solver of your own
      certsort convert routes.csv --target 2 --for-proof -o two.cnf
    """
    output = None if output == "-" else output
    suffix = os.path.splitext((output or "").lower().removesuffix(".gz"))[1]
    if output:
        require_known_suffix(output)
        if for_proof and suffix not in (".cnf", ".opb", ""):
            raise BadInput(f"{output}: --for-proof writes DIMACS or OPB, so the name must end in .cnf or .opb")
        require_writable(output)
    instance = read_instance(instance_file, **reading)
    if volumes_of(instance):
        warn(f"{instance_file}: its volumes are left out; to have sorts weighed by them, solve the table itself")
    if for_proof and output and suffix == ".opb":
        from certsort.formats.formulas.encoded import write_formula

        write_formula(instance, output, full_header=True)
    elif for_proof:
        _write_own_clauses(instance, instance_file, output)
    elif not output:
        click.echo(canonical_json(instance).encode("utf-8", "backslashreplace"), nl=False)  # JSON is UTF-8 anywhere
    else:
        write_instance(instance, output)


def _write_own_clauses(instance: Instance, instance_file: str, output: str | None) -> None:
    from certsort.exchange.clauses import dimacs, own_clauses, question

    if instance.target is None:
        raise BadInput(f"{instance_file}: a proof refutes one target, and the instance has none; give --target T")
    clauses = own_clauses(instance)
    if not clauses.exact:
        click.echo(
            "warning: this network's cycles have too many cuts to write them all, so the formula may be satisfiable "
            "though there is no plan; a refutation of it still proves that there is none",
            err=True,
        )
    text = dimacs(clauses.formula, [question(instance.problem, instance.target)])
    if output:
        write_text(output, text)
    else:
        click.echo(text, nl=False)
