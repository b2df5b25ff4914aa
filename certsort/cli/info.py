"""certsort info"""

import json
from dataclasses import asdict
from typing import Any

import click

from certsort.algorithms import catalogue
from certsort.algorithms.parameters import Parameters, parameters
from certsort.cli.inputs import instance_options, read_instance
from certsort.model.instance import Instance
from certsort.report.phrases import fixed_lanes

FEW_COMMODITIES, LOW_DEGREE = 12, 6  # beyond these, a method that fits gets a warning


@click.command("info")
@click.argument("instance_file", metavar="INSTANCE")
@instance_options
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object with the parameters and the methods.")
def command(instance_file: str, as_json: bool, **reading: Any) -> None:
    """Show an instance's parameters, and which of the paper's algorithms fit it.

    The methods auto, sat and smt fit every instance.

    \b
    Examples:
      certsort info network.json
      certsort info routes.csv --target 1     which algorithms can decide target 1?
    """
    instance = read_instance(instance_file, **reading)
    found = parameters(instance)
    if as_json:
        click.echo(json.dumps(asdict(found)))
        return
    figures = {
        "problem": found.problem,
        "question": "the least target" if found.target is None else f"target {found.target}",
        "facilities": f"{found.facilities:,}",
        "edges": f"{found.edges:,}",
        "commodities": f"{found.commodities:,}",
        "degree": f"{found.degree:,}",
        "path length": "no limit" if found.path_length is None else f"{found.path_length:,}",
        "treewidth": f"at most {found.treewidth_at_most:,}",
    }
    if fixed := fixed_lanes(instance):
        figures["fixed"] = fixed
    fits = {method: _fit(method, instance, found) for method in catalogue.NAMES}
    click.echo("\n\n".join("\n".join(f"{key:<15}{text}" for key, text in part.items()) for part in (figures, fits)))


def _fit(method: str, instance: Instance, found: Parameters) -> str:
    if method in found.misfits:
        return f"does not fit: {found.misfits[method]}"
    text, used = "fits", {method}
    if found.target is None:
        for target, targets in ((1, "0 and 1"), (2, "of 2 or more")):
            if (sibling := catalogue.method_at(method, instance, target)) != method:
                text += f", with {sibling} for targets {targets}"
                used.add(sibling)
    if method == "treewidth":
        from certsort.algorithms.treewidth.dynamic_program import caution

        if reason := caution(instance):
            text += f"; {reason}"
        elif found.degree > LOW_DEGREE:
            text += "; may be very slow at this degree"
    elif used != {"unit-target"} and found.commodities > FEW_COMMODITIES:
        text += "; may be very slow with so many commodities"
    return text
