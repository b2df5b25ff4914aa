"""`explain`: the verified claim, and why one sort point fewer is impossible, as text."""

import shutil
import textwrap
from typing import Any

from certsort.checker import Verdict
from certsort.model.instance import Commodity, Instance
from certsort.proofs.certificates import lowest_version
from certsort.report.contents import GLOSS, TIME_LIMIT, Findings
from certsort.report.explanation.counts import core_of, count_of
from certsort.report.phrases import natural, visible


class Explanation:
    """Print it. The checker has verified everything in it.

    `bottleneck` is the facilities whose limits the argument rests on. `core` is the fewest commodities that were found
    to have no plan, and `minimal` says whether each of them is proved to be needed. `certificate` is the one that was
    given, with a refutation over that core in place of its own.

    For the least extra, `added` is what the plan adds at each facility, and those are in the bottleneck too. Every plan
    that adds no more in all gives each of them at least what `must_gain` says.
    """

    def __init__(self, findings: Findings) -> None:
        self._findings, shrunk = findings, findings.shrunk
        self.verdict: Verdict = findings.verdict
        self.bottleneck: tuple[str, ...] = tuple(dict.fromkeys([*findings.added, *findings.reason.bottleneck]))
        self.added: dict[str, int] = findings.added
        self.must_gain = {name: gain.lower for name, gain in findings.gains.items()}
        self.core = tuple(dict.fromkeys(core_of(findings.instance, shrunk.smallest))) if shrunk else ()
        self.minimal: bool = shrunk is not None and shrunk.minimal
        self.certificate = dict(findings.certificate)
        if shrunk:
            version = max(self.certificate["version"], lowest_version(shrunk.smallest))
            self.certificate |= {"version": version, "refutation": shrunk.smallest}

    def text(self, *, width: int | None = None, full: bool = False) -> str:
        """The width is by default the terminal's, up to 100. With `full`, every flow is listed."""
        columns = width or min(max(shutil.get_terminal_size((100, 24)).columns, 60), 100)

        def wrapped(text: str, first: str = "", later: str = "") -> str:
            return textwrap.fill(text, columns, initial_indent=first, subsequent_indent=later, break_on_hyphens=False)

        findings = self._findings
        reason, shrunk = findings.reason, findings.shrunk
        needs = (_every_need(findings.instance, shrunk.clearest) if full and shrunk else []) or reason.needs
        parts = [
            [wrapped(findings.title), wrapped(f"({GLOSS})")],
            [_aligned(findings.additions, columns), wrapped(findings.freedom)],
            [wrapped(f"{findings.question} {reason.summary}".strip())],
            [wrapped(line, "  - ", "    ") for line in needs],
            [wrapped(reason.sharing), _aligned(reason.table, columns), wrapped(findings.remark)],
            [wrapped(findings.advice)],
        ]
        return "\n\n".join(filter(None, ("\n".join(filter(None, part)) for part in parts)))

    def __repr__(self) -> str:
        return self.text()  # so that a notebook shows it too


def explain(instance: Instance | dict[str, Any], certificate: Any, *, time_limit: float = TIME_LIMIT) -> Explanation:
    """Verify a result or a certificate, and say why no lower target works. Shrinking takes at most `time_limit` s."""
    return Explanation(Findings(instance, certificate, time_limit))


def _every_need(instance: Instance, refutation: dict[str, Any]) -> list[str]:
    def flow(commodity: Commodity) -> str:
        return " > ".join(visible(name, 1000) for name in commodity.route or commodity[:2])

    count = count_of(instance, refutation)
    if count is None:
        return sorted(map(flow, set(core_of(instance, refutation))), key=natural)
    lines = []
    for need, weight in count.weights.items():
        lanes = ", ".join(f"{visible(tail, 1000)} to {visible(head, 1000)}" for tail, head in sorted(need.lanes))
        value = f" (value {weight:,})" if count.heaviest > 1 else ""
        lines.append(f"{flow(need.blocker.commodity)} needs one of: {lanes or 'no lane would do'}{value}")
    return sorted(lines, key=natural)


def _aligned(table: list[tuple[str, ...]], width: int) -> str:
    """Names on the left, wrapped if they must be, and numbers on the right."""
    widths = [max(map(len, column)) for column in zip(*table)]
    lines = []
    for name, *numbers in table:
        room = min(widths[0], max(width - 2 - sum(widths[1:]) - 2 * len(numbers), 20))
        *first, last = textwrap.wrap(name, room, break_on_hyphens=False) or [""]
        lines += [*first, "  ".join([last.ljust(room), *map(str.rjust, numbers, widths[1:])])]
    return "\n".join(f"  {line}" for line in lines)
