"""What a reader must trust stays short, and is what docs/verified.md says. These need no toolchain."""

import re

from certsort.verified.building import REDUCTIONS, SOURCES, coq_files, program_files
from tests.verified.audit import PAGE, shown_after
from tests.verified.weakenings import SLIPS, WEAKENINGS


def text(name):
    return (SOURCES / name).read_text("utf-8")


def code(name):
    return re.sub(r"(?s)\(\* .*?\*\)", "", text(name))


def test_the_trusted_files_are_short_and_the_definitions_stand_alone():
    assert len(text("Definitions.v").splitlines()) <= 125 and len(text("driver.ml").splitlines()) < 250
    short = "json.ml", "reading.ml", "reductions/driver.ml", "reductions/Problems.v", "reductions/Theorems.v"
    assert [name for name in short if len(text(name).splitlines()) > 110] == []
    assert not re.search("Certsort|Fixpoint", code("Definitions.v"))


def test_every_file_is_built():
    assert {*coq_files(), *coq_files(REDUCTIONS)} == {
        path.relative_to(SOURCES).as_posix() for path in SOURCES.rglob("*.v")
    }


def test_nothing_is_admitted_and_no_check_is_switched_off():
    words = r"\b(Admitted|admit|Admit|Axioms?|Parameters?|Conjectures?|Unset|bypass_check|native_compute)\b"
    assert [name for name in coq_files() + coq_files(REDUCTIONS) if re.search(words, code(name))] == []


def test_the_page_lists_every_extraction_directive_and_states_the_theorem():
    for names in coq_files(), coq_files(REDUCTIONS):
        found = [line for name in names for line in code(name).splitlines() if re.search("Extract|ExtrOcaml", line)]
        loading, *directives, writing = found
        assert loading == "From Coq Require Extraction." and writing.startswith('Extraction "extracted.ml"')
        assert directives == shown_after("all the extraction directives").splitlines()
    assert shown_after("The theorem, in") in text("Checker.v")


def test_the_manual_states_the_reductions_theorems_word_for_word():
    def statements(words):
        return {" ".join(found.split()) for found in re.findall(r"(?ms)^Theorem (\w+ :.*?)\.$", words)}

    proved = {one for one in statements(code("reductions/Theorems.v")) if "_have_both_answers" not in one}
    assert statements(PAGE.with_name("proved-reductions.md").read_text("utf-8")) == proved and len(proved) > 10


def test_only_the_tests_of_the_last_theorem_are_extracted_and_called():
    stated = code("reductions/Theorems.v").rpartition("Theorem")[2].partition("Proof.")[0]
    files = stated, code("reductions/Extract.v"), code("reductions/driver.ml")
    first, *others = (set(re.findall(r"confirms_\w+", words)) for words in files)
    assert others == [first, first] and len(first) == 6


def test_each_construction_has_a_slip_that_applies():
    assert [fault for fault, (name, right, _) in SLIPS.items() if text(name).count(right) != 1] == []
    constructions = {name for name in program_files(REDUCTIONS) if name.count("/") == 2}
    assert constructions == {name for name, _, _ in SLIPS.values()}


def test_each_file_of_rules_has_a_weakening_that_applies():
    assert [fault for fault, (name, condition, _) in WEAKENINGS.items() if text(name).count(condition) != 1] == []
    rules = {name for name in coq_files() if name.startswith(("rules/", "steps/"))}
    assert rules - {name for name, _, _ in WEAKENINGS.values()} == {"rules/Formulas.v", "steps/Shrinking.v"}
