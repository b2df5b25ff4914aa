from itertools import product

import pytest

from certsort.checker import Verdict
from certsort.checker.refutation import greatest_load
from tests.checker import damage


def test_whatever_is_accepted_after_damage_or_for_a_neighbour_is_true():
    tally = damage.campaign(0, 8000)
    for kind in ("plan", "counting", "splits", "resolution"):
        for change in ("damage", "neighbour, other answer"):
            assert tally[change, kind, "rejected"] and tally[change, kind, "accepted and true"]
    for kind in ("ties", "arrivals", "order", "bypass", "any_length", "merge", "pool"):
        assert tally["damage", kind, "rejected"] and tally["damage", kind, "accepted and true"]
        assert tally["damage and a false claim", kind, "rejected"]
    for kind in map(" ".join, product(["extra", "fixed"], ["splits", "resolution", "ties", "bypass"])):
        assert tally["damage", kind, "accepted and true"] and tally["damage and a false claim", kind, "rejected"]


@pytest.mark.parametrize(
    ("rule", "lax"),
    [
        ("refutation.check_lrat", lambda *_: None),
        ("blockers.served_without", lambda *_: False),
        ("plan.require_in_closure", lambda *_: None),
        ("plan.follows", lambda *_: True),
        ("refutation.check_ties", lambda *_: None),
        ("blockers.lanes_in_time", lambda *_: set()),
        ("refutation.greatest_load", lambda instance, target, _, load: greatest_load(instance, target, 0, load)),
        ("steps.ends_of", lambda *_: set()),
        ("certificate.conclude", lambda target, *_: Verdict("yes", 0, 0, target)),
    ],
    ids=["hints", "blockers", "closure", "routes", "ties", "arrivals", "pool", "ends", "verdict"],
)
def test_the_campaign_finds_a_rule_that_is_switched_off(monkeypatch, rule, lax):
    monkeypatch.setattr(f"certsort.checker.{rule}", lax)
    with pytest.raises(AssertionError):
        damage.campaign(0, 30_000)
