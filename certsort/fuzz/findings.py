"""What a run gives back, and how a finding is saved."""

import json
import math
import os
import zlib
from collections import Counter
from dataclasses import dataclass, field
from statistics import median_low
from typing import Any

from certsort.checker import Rejected
from certsort.checker.reading import each, record, whole
from certsort.formats.atomic import FileName, write_json, write_text
from certsort.formats.canonical import canonical_json
from certsort.fuzz.claims import EXACT, Claim, read_claim
from certsort.model.instance import Instance
from certsort.model.names import printable

FEW = 3  # commodities, up to which a case is small
COUNTS = ("yes", "no", "trivial", "skipped")
MORE_COUNTS = ("changed", "slow", "listed", "answered")
SPREADS = ("facilities", "commodities", "targets")


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A shrunk instance on which the method fails.

    kind         wrong-yes, wrong-no, bad-plan, bad-core, bad-output, crash, hang, inconsistent, too-high, too-low or
                 not-equivalent
    lanes        the plan that the method gave, if it gave one
    certificate  of the instance's true answer, verified; None only if no solver settled it in time
    repeats      False if the method failed once, and not when it was asked again
    number       what the method gave, where it claims a number; None says that none is enough
    other        the instance that a rule made of this one, and `other_certificate` its verified answer
    """

    kind: str
    message: str
    instance: Instance
    lanes: list[list[str]] | None
    certificate: dict[str, Any] | None
    repeats: bool
    number: float | None = None
    other: Instance | None = None
    other_certificate: dict[str, Any] | None = None

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"instance": self.instance.to_dict(), "other": self.other and self.other.to_dict()}

    def save(self, path: FileName) -> str | None:
        """Write the instance to `path`, and the certificate beside it. Returns the name of that second file.

        A rule's result goes beside it too, as NAME.other.json with its own certificate.
        """
        name = _save(path, self.instance, self.certificate)
        if self.other is not None and os.path.isfile(path):
            _save(beside(path, "other.json"), self.other, self.other_certificate)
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
        lines.append(canonical_json(self.instance).rstrip())
        if self.other is not None:
            proved = self.other_certificate and f", verified: {self.other_certificate['answer']}"
            lines += [f"What it made of that{proved or ''}", canonical_json(self.other).rstrip()]
        text = "\n".join(lines)
        # A method's own output is in here, and must not steer the terminal.
        return "\n".join(map(printable, text.split("\n")))


@dataclass(frozen=True, kw_only=True)
class Report:
    """Each case that the method answered counts once: as `trivial` if it is, else as `yes` or `no`.

    A run stops at its first finding. `skipped` counts the cases that the method declined.

    spread       for facilities, commodities and targets, how many cases had each number
    worst_ratio  of a bound or an approximation to the least target
    covered      of an exhaustive run, in words; `instances` counts those that it has been through
    warnings     each way in which a run without a finding was thin
    """

    yes: int = 0
    no: int = 0
    trivial: int = 0
    skipped: int = 0
    seed: int = 0
    finding: Finding | None = None
    claims: str = EXACT
    spread: dict[str, dict[int, int]] = field(default_factory=dict, hash=False)
    worst_ratio: float | None = None
    instances: int = 0
    covered: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def examples(self) -> int:
        return self.yes + self.no + self.trivial

    def __str__(self) -> str:
        verdicts = "" if read_claim(self.claims).numeric else f"{self.yes:,} yes, {self.no:,} no, "
        skipped = f"; {self.skipped:,} skipped" if self.skipped else ""
        counts = f"{self.examples:,} cases ({verdicts}{self.trivial:,} trivial{skipped})"
        lines = [f"{'a finding after' if self.finding else 'no finding in'} {counts}"]
        lines[0] += "" if self.covered else f", seed {self.seed}"
        lines += [str(self.finding)] * bool(self.finding) + [f"covered: {self.covered}"] * bool(self.covered)
        if asked := self.examples + self.skipped:
            parts = [f"{name} {_range(numbers)}" for name, numbers in self.spread.items() if numbers]
            lines.append("tested: " + "; ".join([*parts, f"{self.skipped / asked:.0%} declined"]))
        if self.worst_ratio is not None:
            lines.append(f"worst ratio to the least target: {self.worst_ratio:.4g}")
        return "\n".join([*lines, *(f"warning: {warning}" for warning in self.warnings)])


def _range(numbers: dict[int, int]) -> str:
    least, most = min(numbers), max(numbers)
    return f"{least} to {most}, median {median_low(Counter(numbers).elements())}" if least < most else str(most)


class Tally:
    """What a shard has tested, or several."""

    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self.counts = Counter[str]()
        self.spread = {name: Counter[int]() for name in SPREADS}
        self.ratio: float | None = None
        self.digests: set[int] = set()  # of the cases, to tell how many differ

    def add(self, instance: Instance, kind: str, number: float | None, least: float | None, changed: bool) -> None:
        self.counts.update({kind: 1, "changed": int(changed)})
        target = instance.target if self.claim.targeted else least
        for name, value in zip(SPREADS, (len(instance.facilities), len(instance.commodities), target)):
            if value is not None and value < math.inf:
                self.spread[name][int(value)] += 1
        if self.claim.loose and number is not None and least and least < math.inf:
            self._meet(number / least)

    def tell_apart(self, instance: Instance) -> None:
        self.digests.add(zlib.crc32(json.dumps(instance.to_dict()).encode()))

    def _meet(self, ratio: float) -> None:
        worse = min if self.claim.name == "lower-bound" else max
        self.ratio = ratio if self.ratio is None else worse(ratio, self.ratio)

    def absorb(self, other: "Tally") -> None:
        self.counts += other.counts
        self.digests |= other.digests
        for name in SPREADS:
            self.spread[name] += other.spread[name]
        if other.ratio is not None:
            self._meet(other.ratio)

    def to_dict(self) -> dict[str, Any]:
        counts = {name: self.counts[name] for name in (*COUNTS, *filter(self.counts.get, MORE_COUNTS))}
        spread = {name: sorted(map(list, numbers.items())) for name, numbers in self.spread.items()}
        return counts | spread | {"ratio": self.ratio, "digests": sorted(self.digests)}

    @classmethod
    def from_dict(cls, claim: Claim, data: Any) -> "Tally":
        """Raises Rejected. The journals of the first releases have the four counts only."""
        record(data, (*COUNTS, "finding"), (*MORE_COUNTS, *SPREADS, "ratio", "digests"))
        tally = cls(claim)
        tally.counts.update({name: whole(data.get(name, 0)) for name in (*COUNTS, *MORE_COUNTS)})
        for name in SPREADS:
            pairs = each(name, data.get(name, []), lambda pair: each("a count", pair, whole))
            if any(len(pair) != 2 for pair in pairs):
                raise Rejected(f"{name}: expected pairs of numbers")
            tally.spread[name].update({pair[0]: pair[1] for pair in pairs})
        tally.digests.update(each("digests", data.get("digests", []), whole))
        if not isinstance(data.get("ratio"), float | None):
            raise Rejected("ratio: expected a number")
        tally.ratio = data.get("ratio")
        return tally


def _save(path: FileName, instance: Instance, certificate: dict[str, Any] | None) -> str | None:
    write_text(path, canonical_json(instance))
    if certificate is None or not os.path.isfile(path):
        return None
    write_json(name := beside(path, "certificate.json"), certificate)
    return name


def beside(path: FileName, ending: str) -> str:
    return f"{os.fspath(path).removesuffix('.gz').removesuffix('.json')}.{ending}"
