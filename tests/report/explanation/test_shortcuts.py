"""The rules of version 2 in a planner's words."""

import pytest

import certsort
from tests.checker.builders import cases
from tests.checker.rules.test_shortcuts import GOOD
from tests.checker.test_version2 import NAMES, sample

WORDS = {
    "parcels that cannot part": [
        "With one sort point, parcels that meet never part.",
        "So b must lead to a, but the network has no path from b to a.",
        "s also sends to b by its one lane, so b must lead on to a.",
    ],
    "ties to a dead end": ["but b has no sort point"],
    "ties in a circle": ["parcels from s must go round in a circle"],
    "a bypass": ["2 flows need 2 different lanes out of s", "A facility with one sort point cannot part parcels"],
    "any length, and a bypass": ["Longer routes would not help"],
    "a merge": ["It would not help to give unlimited sort points to 2 facilities"],
    "a pool, and a bypass": ["3 facilities, such as x, lie side by side"],
}


@pytest.mark.parametrize("name", WORDS)
def test_the_words_for(name):
    text = " ".join(certsort.explain(*GOOD[name], time_limit=0).text().split())
    assert [words for words in WORDS[name] if words not in text] == []


@cases(GOOD | {name: sample(name) for name in NAMES})
def test_every_rule_can_be_explained_shrunk_and_drawn(case, tmp_path):
    explanation = certsort.explain(*case)
    assert certsort.check(case[0], explanation.certificate) == explanation.verdict
    assert explanation.minimal and explanation.text(full=True).startswith("Verified")
    certsort.write_report(*case, tmp_path / "page.html", time_limit=0)
    assert "<svg" in (tmp_path / "page.html").read_text("utf-8")
