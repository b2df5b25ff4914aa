"""What a run gives back, and how a finding is saved."""

import os
from dataclasses import dataclass
from typing import Any

from certsort.formats.atomic import FileName, write_json, write_text
from certsort.formats.canonical import canonical_json
from certsort.model.instance import Instance
from certsort.model.names import printable


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A shrunk instance on which the method fails.

    kind         wrong-yes, wrong-no, bad-plan, bad-core, bad-output, crash, hang or inconsistent
    lanes        the plan that the method gave, if it gave one
    certificate  of the instance's true answer, verified; None only if no solver settled it in time
    repeats      False if the method failed once, and not when it was asked again
    """

    kind: str
    message: str
    instance: Instance
    lanes: list[list[str]] | None
    certificate: dict[str, Any] | None
    repeats: bool

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"instance": self.instance.to_dict()}

    def save(self, path: FileName) -> str | None:
        """Write the instance to `path`, and the certificate beside it. Returns the name of that second file."""
        write_text(path, canonical_json(self.instance))
        if self.certificate is None or not os.path.isfile(path):
            return None
        write_json(name := beside(path, "certificate.json"), self.certificate)
        return name

    def __str__(self) -> str:
        lines = [f"{self.kind}: {self.message}".replace("\n", "\n  ")]
        if not self.repeats:
            lines.append(
                "Asked again, it did not fail: it depends on chance, on earlier calls or on the machine's load."
            )
        if self.lanes is not None:
            lines.append("Its plan: " + (", ".join(" > ".join(lane) for lane in self.lanes) or "no lanes"))
        if self.certificate is not None:
            lines.append(f"The true answer, verified: {self.certificate['answer']}")
        text = "\n".join([*lines, canonical_json(self.instance).rstrip()])
        # A method's own output is in here, and must not steer the terminal.
        return "\n".join(map(printable, text.split("\n")))


@dataclass(frozen=True, kw_only=True)
class Report:
    """Each case that the method answered counts once: as `trivial` if it is, else as `yes` or `no`.

    A run stops at its first finding. `skipped` counts the cases that the method declined.
    """

    yes: int = 0
    no: int = 0
    trivial: int = 0
    skipped: int = 0
    seed: int = 0
    finding: Finding | None = None

    @property
    def examples(self) -> int:
        return self.yes + self.no + self.trivial

    def __str__(self) -> str:
        skipped = f"; {self.skipped:,} skipped" if self.skipped else ""
        counts = f"{self.examples:,} cases ({self.yes:,} yes, {self.no:,} no, {self.trivial:,} trivial{skipped})"
        if self.finding is None:
            return f"no finding in {counts}, seed {self.seed}"
        return f"a finding after {counts}, seed {self.seed}\n{self.finding}"


def beside(path: FileName, ending: str) -> str:
    return f"{os.fspath(path).removesuffix('.gz').removesuffix('.json')}.{ending}"
