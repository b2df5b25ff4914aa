"""Build the proofs, check them again with coqchk, list what they assume, and see that each weakened rule breaks them.
The build also serves for a short run of readers.py.

python -m tests.verified.audit
"""

import re
import subprocess
import tempfile
from pathlib import Path

from certsort.verified import building
from tests.verified import readers
from tests.verified.weakenings import WEAKENINGS

PAGE = Path(__file__).parents[2] / "docs" / "verified.md"


def shown_after(words):
    """The first block of the page after these words."""
    return re.search(rf"(?s){re.escape(words)}.*?```\w*\n(.*?)```", PAGE.read_text("utf-8"))[1]


def require_shown(words, command, folder):
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert done.returncode == 0 and done.stdout.split() == shown_after(words).split(), done.stdout
    print(f"{words}: as docs/verified.md shows", flush=True)


def broken_proof(folder, name, condition, weaker):
    """The name of the first proof that fails with the weaker condition. The code itself must still compile."""
    text = (folder / name).read_text("utf-8")
    assert text.count(condition) == 1, (name, condition)
    text = text.replace(condition, weaker)
    (folder / "Weakened.v").write_text(text, "utf-8")
    done = subprocess.run([*building.COQC, "Weakened.v"], cwd=folder, capture_output=True, text=True)
    assert done.returncode, f"{name} still builds with {weaker!r} for {condition!r}"
    line = int(re.search(r"line (\d+), characters .*\nError", done.stderr)[1])
    keyword, lemma = re.findall(r"(?m)^([A-Z][a-z]+) (\w+)", "\n".join(text.splitlines()[:line]))[-1]
    assert keyword in ("Lemma", "Theorem", "Corollary"), done.stderr
    return lemma


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        building.build(folder)
        (folder / "Assumptions.v").write_text(
            "From Certsort Require Import Checker. Print Assumptions accepted_verdicts_are_correct."
        )
        require_shown("Print Assumptions", [*building.COQC, "Assumptions.v"], folder)
        require_shown("coqchk -o", ["coqchk", "-o", "-silent", "-Q", ".", "Certsort", "Certsort.Examples"], folder)
        print(f"the two readers: {readers.campaign(folder, 3000)}", flush=True)
        for fault, weakening in WEAKENINGS.items():
            print(f"{fault}: breaks {broken_proof(folder, *weakening)}", flush=True)


if __name__ == "__main__":
    main()
