"""Ties, and the steps that shrink a network, in a planner's words."""

from itertools import pairwise
from typing import Any

from certsort.checker.network import Network
from certsort.checker.reading import names
from certsort.checker.steps import apply_steps
from certsort.model.instance import Instance, commodity_dict
from certsort.proofs.witnesses import Unmetered
from certsort.report.explanation.counts import core_of
from certsort.report.phrases import facilities, listing, number, visible

Data = dict[str, Any]
MOST_TIES = 6  # that are spelled out


def after_steps(instance: Instance, refutation: Data) -> tuple[Instance, Data]:
    """The instance that the proof is about, and the refutation as one of that instance."""
    target, core = refutation["target"], core_of(instance, refutation)
    network, left = apply_steps(Network(instance, Unmetered()), core, target, refutation["steps"])
    assert isinstance(network.instance, Instance)
    return network.instance, {"target": target, "core": list(map(commodity_dict, left)), "proof": refutation["proof"]}


def step_sentences(steps: list[Data]) -> list[str]:
    rules = {step["rule"] for step in steps}
    sentences = []
    if "any_length" in rules:
        sentences.append("Longer routes would not help, so the path length is left aside.")
    if "bypass" in rules:
        sentences.append(
            "A facility with one sort point cannot part parcels, so it is left out unless a flow starts or ends there."
        )
    if pools := [step["blocks"] for step in steps if step["rule"] == "pool" and step["blocks"]]:
        count = sum(len(block) for blocks in pools for block in blocks)
        such = listing(names([blocks[0][0] for blocks in pools]), 3)
        sentences.append(
            f"{facilities(count)}, such as {such}, lie side by side. A parcel can use only one such way, so one for "
            "each flow stands for them all."
        )
    if count := sum(len(group) for step in steps if step["rule"] == "merge" for group in step["groups"]):
        sentences.append(f"It would not help to give unlimited sort points to {facilities(count)} elsewhere.")
    return sentences


def ties(instance: Instance, refutation: Data) -> tuple[str, tuple[str, ...], list[str]]:
    """The summary, the bottleneck, and a line for each tie."""
    chain, target = names(refutation["proof"]["chain"]), refutation["target"]
    ends = {commodity[:2] for commodity in core_of(instance, refutation)}
    goal, last = visible(chain[0]), visible(chain[-1])
    lines, forks = [], []
    for place, (here, there) in enumerate(pairwise(chain)):
        one, other = visible(here), visible(there)
        if (there, here) not in ends:
            forks.append(here)
            lines.append(f"{one} also sends to {other} by its one lane, so {other} must lead on to {goal}.")
        elif place:
            lines.append(f"{other} sends to {one}, so it too leads to {goal}.")
        else:
            lines.append(f"{other} sends to {goal}.")
    if len(lines) > MOST_TIES:
        lines[3:-2] = [f"And so on, through {number(len(lines) - 5, 'more flow')}."]
    if chain[-1] not in Network(instance, Unmetered()).backward(chain[0]):
        trouble = f"the network has no path from {last} to {goal}"
    elif instance.sort_points(chain[-1], target) == 0:
        trouble = f"{last} has no sort point"
        forks.append(chain[-1])
    else:
        trouble = f"parcels from {last} must go round in a circle, which they never leave"
        forks.append(chain[-1])
    summary = f"With one sort point, parcels that meet never part. So {last} must lead to {goal}, but {trouble}."
    return summary, tuple(dict.fromkeys(forks)), lines
