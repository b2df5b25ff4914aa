"""Which witness of a plan belongs to which commodity. A certificate does not say, so all who read one ask here."""

from collections.abc import Iterable

from certsort.checker.limits import Meter
from certsort.checker.plan import follows
from certsort.model.instance import Commodity, Instance, Lane, Path


def matched(instance: Instance, witnesses: Iterable[Path], meter: Meter | None = None) -> dict[Commodity, Path]:
    """For each commodity, the shortest of a valid plan's witnesses that serves it."""
    by_ends: dict[Lane, list[Path]] = {}
    for witness in sorted(witnesses, key=len):
        by_ends.setdefault((witness[0], witness[-1]), []).append(witness)
    found = {}
    for commodity in instance.commodities:
        options = by_ends[commodity[:2]]
        if commodity.route and len(options) > 1:
            if meter:
                meter.spend(0, "matching witnesses to routes")  # lets a meter with a deadline stop the work
            options = [next(option for option in options if follows(option, commodity.route))]
        found[commodity] = options[0]
    return found
