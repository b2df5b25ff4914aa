"""Searches that go wrong, for workers to run, and an instance that no method settles soon."""

import os
import signal

from certsort.model.outcomes import Plan
from certsort.proofs.refutations import Blocker, counting_refutation


def pigeons(count=14):
    """For `sat`: each source must send one commodity through the hub, which has one sort point too few."""
    routes = [[f"s{i}", "hub", end] for i in range(count) for end in (f"a{i}", f"b{i}", "common")]
    commodities = [{"source": route[0], "destination": route[-1], "route": route} for route in routes]
    return {"problem": "md-spp", "commodities": commodities, "capacities": {"hub": count}}


def crash(instance, bounds):
    yield Plan(frozenset(commodity[:2] for commodity in instance.commodities))
    os.kill(os.getpid(), signal.SIGKILL)


def exhaust_memory(instance, bounds):
    yield Plan(frozenset(commodity[:2] for commodity in instance.commodities))
    yield bytearray(2**60)


def bad_plan(instance, bounds):
    yield Plan(frozenset())


def bad_proof(instance, bounds):
    commodity = instance.commodities[0]
    yield counting_refutation(5, [(Blocker(commodity, (commodity.source,)), 1)])
