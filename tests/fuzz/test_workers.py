"""A seed gives one report, however many workers there are and wherever they run."""

import pytest

import certsort
from certsort.fuzz import fuzz
from tests.fuzz import planted

NAME = "tests.fuzz.planted:long_lanes_missed"
OPTIONS = {"problem": "md-spp", "examples": 2000, "seed": 2}


@pytest.fixture(scope="module")
def here():
    report = fuzz(planted.long_lanes_missed, **OPTIONS)
    assert report.examples > 100  # so clean shards come before the finding, and race with it
    assert report.finding.kind == "wrong-no"
    assert certsort.check(report.finding.instance, report.finding.certificate).answer == "yes"
    return report


def test_two_processes_find_what_this_one_finds(here):
    assert fuzz(NAME, jobs=2, **OPTIONS) == here


def test_a_cluster_finds_the_same_with_two_workers_while_it_loses_one_and_with_one(here, cluster):
    def lose_a_worker(report):
        cluster.kill(cluster.workers[0])

    assert fuzz(NAME, scheduler=cluster.address, **OPTIONS) == here
    assert fuzz(NAME, scheduler=cluster.address, progress=lose_a_worker, **OPTIONS) == here
    assert [worker.poll() is None for worker in cluster.workers] == [False, True]
    assert fuzz(NAME, scheduler=cluster.address, **OPTIONS) == here
