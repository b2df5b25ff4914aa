"""The benchmark against the peers: its variants, its models, its results file and its summary."""

import json
import random

import certsort
from certsort.families import parcel_network
from tests import oracle
from tests.benchmarks import networks, peers
from tests.benchmarks.networks import Comparison, Run
from tests.benchmarks.variants import variant


def test_variants_repeat_by_seed_are_of_every_kind_and_have_plans():
    data = parcel_network(30)
    derived = [variant(data, seed) for seed in range(12)]
    assert derived == [variant(data, seed) for seed in range(12)] and data == parcel_network(30)
    kinds = {(each["problem"], "capacities" in each) for each in derived}
    assert kinds == {("md-spp", False), ("md-spp", True), ("md-rspp-pl", False)}
    for each in derived:
        assert 10 <= len(each["commodities"]) <= 27
        assert certsort.decide(each | {"target": 30}, "sat")


def test_the_peers_program_has_the_optimum_of_brute_force(monkeypatch):
    rng, seen = random.Random(0), set()
    for _ in range(120):
        monkeypatch.setattr(peers, "SHORT", rng.choice([2, 6]))
        data = oracle.with_restrictions(rng, oracle.random_instance(rng, rng.choice(["md-spp", "md-rspp-pl"])))
        for minimize, least in ("target", oracle.least_target(data)), ("extra", oracle.least_extra(data, 1)):
            assert peers.highs(peers.program_for(data | {"target": 1}, minimize), lambda: 60.0) == (least, least)
            seen.add((minimize, least))
    assert seen >= {(minimize, least) for minimize in ("target", "extra") for least in (None, 0, 1, 2)}


def test_a_run_resumes_and_a_new_label_repeats_only_our_side(tmp_path, monkeypatch, capsys):
    commands = []
    monkeypatch.setattr(networks, "run_once", lambda command, *_: commands.append(command) or Run(3, 0, 2, 2))
    (tmp_path / "small.json").write_text(json.dumps(parcel_network(5)))

    def count(*more):
        commands.clear()
        networks.main([str(tmp_path / "small.json"), "--results", str(tmp_path / "runs"), *more])
        theirs = sum(peers.__file__ in command for command in commands)
        return len(commands) - theirs, theirs

    assert [count("--peers", "exact"), count(), count(), count("--label", "new")] == [(3, 1), (0, 2), (0, 0), (3, 0)]
    assert count("--variants", "1") == (3, 3)
    assert "| small | 2 | 3.00 | 3.00 | 3.00 | 3.00 | 3.00 | 1.0 |" in capsys.readouterr().out


def test_the_summary_is_against_the_fastest_peer_that_closes():
    def line(name, ours, *theirs):
        return Comparison(name, Run(ours, 0, 5, 5), None, [Run(0.1, 0), *(Run(each, 0, 5, 5) for each in theirs)])

    table = [line("a", 0.25, 0.2), line("b", 1, 0.5, 9), line("c", 0.5, 16, 4), line("d", 1)]
    text = "\n".join(networks.summary([*table, Comparison("e", Run(15, 0, 3, 6), None, [Run(15, 0, 4, 7)])]))
    assert "every peer leaves 2 open, and certsort 1" in text and "better bound on: e." in text
    assert "over 0.3 s on 2: the geometric mean of the ratios is 2.0, and the worst is 0.50, on b." in text
    assert "over 1 s on 1: the geometric mean of the ratios is 8.0" in text and "+0.05 s beside it, on a" in text
