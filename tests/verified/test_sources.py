"""What a reader must trust stays short, and is what docs/verified.md says. These need no toolchain."""

import re

from certsort.verified.building import REDUCTIONS, SOURCES, coq_files
from tests.verified.audit import shown_after
from tests.verified.weakenings import WEAKENINGS


def text(name):
    return (SOURCES / name).read_text("utf-8")


def code(name):
    return re.sub(r"(?s)\(\* .*?\*\)", "", text(name))


def test_the_trusted_files_are_short_and_the_definitions_stand_alone():
    assert len(text("Definitions.v").splitlines()) <= 125 and len(text("driver.ml").splitlines()) < 250
    assert len(text("json.ml").splitlines()) < 100
    assert not re.search("Certsort|Fixpoint", code("Definitions.v"))


def test_every_file_is_built():
    assert {*coq_files(), *coq_files(REDUCTIONS)} == {
        path.relative_to(SOURCES).as_posix() for path in SOURCES.rglob("*.v")
    }


def test_nothing_is_admitted_and_no_check_is_switched_off():
    words = r"\b(Admitted|admit|Admit|Axioms?|Parameters?|Conjectures?|Unset|bypass_check|native_compute)\b"
    assert [name for name in coq_files() + coq_files(REDUCTIONS) if re.search(words, code(name))] == []


def test_the_page_lists_every_extraction_directive_and_states_the_theorem():
    found = [line for name in coq_files() for line in code(name).splitlines() if re.search("Extract|ExtrOcaml", line)]
    loading, *directives, writing = found
    assert loading == "From Coq Require Extraction." and writing.startswith('Extraction "extracted.ml" check ')
    assert directives == shown_after("all the extraction directives").splitlines()
    assert shown_after("The theorem, in") in text("Checker.v")


def test_each_file_of_rules_has_a_weakening_that_applies():
    assert [fault for fault, (name, condition, _) in WEAKENINGS.items() if text(name).count(condition) != 1] == []
    rules = {name for name in coq_files() if name.startswith(("rules/", "steps/"))}
    assert rules - {name for name, _, _ in WEAKENINGS.values()} == {"rules/Formulas.v", "steps/Shrinking.v"}
