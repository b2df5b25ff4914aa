import pytest

from certsort.checker import Verdict
from tests.checker import damage


@pytest.mark.parametrize("seed", range(3))
def test_whatever_is_accepted_after_damage_or_for_a_neighbour_is_true(seed):
    tally = damage.campaign(seed, 3000)
    for kind in ("plan", "counting", "splits", "resolution"):
        for change in ("damage", "neighbour, other answer"):
            assert tally[change, kind, "rejected"] and tally[change, kind, "accepted and true"]


@pytest.mark.parametrize(
    ("rule", "lax"),
    [
        ("refutation.check_lrat", lambda *_: None),
        ("blockers.served_without", lambda *_: False),
        ("plan.require_in_closure", lambda *_: None),
        ("plan.follows", lambda *_: True),
        ("certificate.conclude", lambda target, *_: Verdict("yes", 0, 0, target)),
    ],
    ids=["hints", "blockers", "closure", "routes", "verdict"],
)
def test_the_campaign_finds_a_rule_that_is_switched_off(monkeypatch, rule, lax):
    monkeypatch.setattr(f"certsort.checker.{rule}", lax)
    with pytest.raises(AssertionError):
        damage.campaign(0, 30_000)
