"""Build the proofs of the checker and the reductions, check them again with coqchk, list what they assume, and see that
each weakened rule and each slip in a construction breaks them. The build also serves for a short run of readers.py.

python -m tests.verified.audit
"""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from certsort.verified import building
from tests.verified import readers
from tests.verified.weakenings import SLIPS, WEAKENINGS

PAGE = Path(__file__).parents[2] / "docs" / "verified.md"
FILES = [
    name
    for name in dict.fromkeys(building.coq_files() + building.coq_files(building.REDUCTIONS))
    if not name.endswith("Extract.v")
]


def shown_after(words):
    """The first block of the page after these words."""
    return re.search(rf"(?s){re.escape(words)}.*?```\w*\n(.*?)```", PAGE.read_text("utf-8"))[1]


def require_shown(words, command, folder, times=1):
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert done.returncode == 0 and done.stdout.split() == shown_after(words).split() * times, done.stdout
    print(f"{words}: as docs/verified.md shows", flush=True)


def with_dependents(name):
    """The file and those that need it, in an order in which they can be built."""
    found = [name]
    for later in FILES[FILES.index(name) + 1 :]:
        needs = re.findall(r"From Certsort Require ([\w\s]+)\.", (building.SOURCES / later).read_text("utf-8"))
        if {Path(file).stem for file in found}.intersection(" ".join(needs).split()):
            found.append(later)
    return found


def broken_proof(built, name, right, wrong):
    """The name of the first proof that fails with the fault. The code itself must still compile."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(built, Path(scratch, "faulty"))
        text = (folder / name).read_text("utf-8")
        assert text.count(right) == 1, (name, right)
        (folder / name).write_text(text.replace(right, wrong), "utf-8")
        for file in with_dependents(name):
            done = subprocess.run([*building.COQC, file], cwd=folder, capture_output=True, text=True)
            if done.returncode:
                line = int(re.search(r"line (\d+), characters .*\nError", done.stderr)[1])
                before = "\n".join((folder / file).read_text("utf-8").splitlines()[:line])
                keyword, lemma = re.findall(r"(?m)^([A-Z][a-z]+) (\w+)", before)[-1]
                assert keyword in ("Lemma", "Theorem", "Corollary"), done.stderr
                return lemma
    raise AssertionError(f"{name} still builds with {wrong!r} for {right!r}")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        building.build(folder)
        shutil.copytree(building.SOURCES / "reductions", folder / "reductions")
        for name in FILES:
            if name.startswith("reductions/"):
                subprocess.run([*building.COQC, name], cwd=folder, check=True)
        theorems = re.findall(r"(?m)^Theorem (\w+)", (folder / "reductions" / "Theorems.v").read_text("utf-8"))
        theorems.append("accepted_verdicts_are_correct")
        questions = "".join(f"Print Assumptions {name}.\n" for name in theorems)
        (folder / "Assumptions.v").write_text(f"From Certsort Require Import Checker Theorems.\n{questions}")
        require_shown("Print Assumptions", [*building.COQC, "Assumptions.v"], folder, len(theorems))
        modules = "Certsort.Examples", "Certsort.reductions.Theorems"
        require_shown("coqchk -o", ["coqchk", "-o", "-silent", "-Q", ".", "Certsort", *modules], folder)
        print(f"the two readers: {readers.campaign(folder, 3000)}", flush=True)
        for fault, change in (WEAKENINGS | SLIPS).items():
            print(f"{fault}: breaks {broken_proof(folder, *change)}", flush=True)


if __name__ == "__main__":
    main()
