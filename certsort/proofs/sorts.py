"""How often a plan sorts a parcel: once for each lane that it takes. No certificate makes a claim about this."""

import math
from collections.abc import Mapping
from typing import Any

from certsort.model.instance import Commodity, Instance, Path, real_commodities
from certsort.model.matching import matched

Weights = Mapping[Commodity, float]


def weights_of(instance: Instance, volumes: Weights | None) -> Weights | None:
    """The volumes of the commodities that need a lane, as parts of the largest. None if each is to count once."""
    if not volumes:
        return None
    weights = {commodity: volumes.get(commodity, 0) for commodity in real_commodities(instance)}
    largest = max(weights.values(), default=0)
    return {commodity: weight / largest for commodity, weight in weights.items()} if largest else None


def shares(witnesses: Mapping[Commodity, Path], weights: Weights | None) -> dict[int, float]:
    """For each number of sorts, the part of the parcels that gets so many."""
    totals: dict[int, float] = {}
    for commodity, witness in witnesses.items():
        if len(witness) > 1:
            totals[len(witness) - 1] = totals.get(len(witness) - 1, 0) + (weights[commodity] if weights else 1)
    whole = sum(totals.values())
    return {sorts: total / whole for sorts, total in sorted(totals.items())}


def mean(witnesses: Mapping[Commodity, Path], weights: Weights | None) -> float | None:
    """None if no parcel is sorted."""
    return sum(sorts * share for sorts, share in shares(witnesses, weights).items()) or None


def plan_mean(instance: Instance, plan: dict[str, Any], weights: Weights | None) -> float | None:
    """As `mean`, for a plan that we wrote. Where each commodity has a witness of its own, none needs matching."""
    witnesses = plan["witnesses"]
    if weights or len(witnesses) != len(instance.commodities):
        return mean(matched(instance, map(tuple, witnesses)), weights)
    lengths = list(map(len, witnesses))
    return (sum(lengths) - len(lengths)) / moving if (moving := len(lengths) - lengths.count(1)) else None


def least_mean(instance: Instance, target: int, weights: Weights | None) -> float:
    """No plan for the target has a lower mean.

    A source reaches at most as many destinations with one sort as it has sort points, and each further sort multiplies
    that by at most the largest limit. At best its heaviest destinations come first.
    """
    demand: dict[str, dict[str, float]] = {}
    for commodity in real_commodities(instance):
        row = demand.setdefault(commodity[0], {})
        row[commodity[1]] = row.get(commodity[1], 0) + (weights[commodity] if weights else 1)
    limits = {name: math.inf if most is None else most for name, most in instance.capacities.items()}
    growth = max(1, target, *limits.values())
    total = whole = 0.0
    for source, row in demand.items():
        heaviest = sorted(row.values(), reverse=True)
        done, sorts, reach = 0, 1, max(1, limits.get(source, target))
        while done < len(heaviest):
            step = int(min(reach, len(heaviest)))
            total += sorts * sum(heaviest[done : done + step])
            done, sorts, reach = done + step, sorts + 1, step * growth
        whole += sum(heaviest)
    return total / whole if whole else 0
