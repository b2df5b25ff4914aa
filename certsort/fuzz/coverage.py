"""What a run says of itself: what it covered, and where it was thin."""

from collections.abc import Iterator

from certsort.fuzz.claims import EQUIVALENT
from certsort.fuzz.findings import COUNTS, FEW, Finding, Report, Tally
from certsort.fuzz.scope import Settings
from certsort.solving.methods import METHODS


def report_of(settings: Settings, tally: Tally, finding: Finding | None, *, finished: bool) -> Report:
    yes, no, trivial, skipped = (tally.counts[name] for name in COUNTS)
    return Report(
        yes=yes,
        no=no,
        trivial=trivial,
        skipped=skipped,
        seed=settings.seed,
        finding=finding,
        claims=settings.claim.name,
        spread={name: dict(sorted(numbers.items())) for name, numbers in tally.spread.items()},
        worst_ratio=tally.ratio,
        instances=tally.counts["listed"],
        covered=_covered(settings, tally, finished and not finding) if settings.exhaustive else None,
        warnings=() if finding else tuple(_thin(settings, tally, yes + no + trivial)),
    )


def _covered(settings: Settings, tally: Tally, whole: bool) -> str:
    space, listed, answered = settings.space, tally.counts["listed"], tally.counts["answered"]
    text = f"all {listed:,} instances" if whole else f"only the smallest {listed:,} of the instances"
    text += f" of {' and '.join(space.problems)}" + f" of shape {' or '.join(space.shapes)}" * bool(space.classes)
    commodities = "1 commodity" if space.commodities == 1 else f"{space.commodities} commodities"
    text += f" with at most {space.facilities} facilities and {commodities}, once up to renaming"
    if settings.target is not None:
        text += f", at target {settings.target}"
    elif settings.claim.targeted:
        fitting = " that the method fits and that is" if settings.method in METHODS else ""
        text += f", at every target{fitting} below the number of facilities"
    if answered < listed:
        text += f"; the method answered on {answered:,} of them"
        text += "" if settings.claim.targeted else ", and the others it declined or no target suits"
    return text + "; the checker verified each expected answer"


def _thin(settings: Settings, tally: Tally, cases: int) -> Iterator[str]:
    """Limits that the user has set are no news, and get no warning."""
    counts, space = tally.counts, settings.space
    if counts["skipped"] > cases:
        advice = "" if settings.exhaustive else "; --problem, --target, --shape or --generator would aim better"
        yield f"the method declined most cases{advice}"
    if settings.claim.name == EQUIVALENT and 10 * counts["changed"] < cases:
        yield f"the rule changed only {counts['changed']:,} of the instances"
    if settings.exhaustive or not cases:
        return
    if counts["slow"]:
        yield (
            f"{counts['slow']:,} instances above {space.facilities} facilities or {space.commodities} commodities ran "
            "out of time and were left out; with --facilities and --commodities, that is a finding"
        )
    if (recorded := tally.spread["commodities"].total()) < cases:
        yield f"{cases - recorded:,} cases come from an earlier release's journal, which does not record their sizes"
    small = sum(count for number, count in tally.spread["commodities"].items() if number <= FEW)
    if 2 * small > recorded and space.commodities > 2 * FEW:
        yield f"{small / recorded:.0%} of the cases had at most {FEW} commodities"
    if 2 * len(tally.digests) < recorded:
        yield f"only {len(tally.digests):,} of the cases differ"
    for kind in ("yes",) if settings.claim.numeric else ("yes", "no"):
        if 10 * counts[kind] < cases:
            what = "" if settings.claim.numeric else f" {kind.upper()}"
            yield f"only {counts[kind]:,} of the{what} cases were not trivial"
    highest = max(tally.spread["targets"], default=None)
    if highest is not None and highest < 3 <= max(settings.targets) and settings.target is None and recorded >= 200:
        yield f"no case had a target above {highest}"
