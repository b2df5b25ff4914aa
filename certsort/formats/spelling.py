"""Warnings about names that are probably slips. They are still read as typed."""

import re
import unicodedata
from collections.abc import Callable

from certsort.formats.settings import quoted, some
from certsort.model.instance import SPP, Instance

MOST = 5  # warnings of one kind


def warn_of_slips(instance: Instance, place: str, warn: Callable[[str], None]) -> None:
    alike: dict[str, list[str]] = {}
    for name in instance.facilities:
        alike.setdefault(_essence(name), []).append(name)
    groups = [names for names in alike.values() if len(names) > 1]
    for names in groups[:MOST]:
        warn(f"{place}: {some(names)} differ only by case, spacing or a final point; each is a facility of its own")
    if len(groups) > MOST:
        warn(f"{place}: {len(groups) - MOST:,} more groups of names differ in that way")
    if odd := [name for name in instance.facilities if re.search("[\0-\x1f\x7f\ufffd]", name)]:
        warn(f"{place}: a line break, a tab or an unreadable character is part of the name {some(odd)}")

    def with_hint(names: list[str]) -> str:
        close = [other for other in alike.get(_essence(names[0]), ()) if other != names[0]]
        return some(names) + (f" (there is a {quoted(close[0])})" if close else "")

    known = set(instance.facilities)
    if unknown := [name for name in instance.capacities if name not in known]:
        warn(f"{place}: a capacity has no effect, for no route or edge has the facility {with_hint(unknown)}")
    if instance.problem != SPP:
        linked = {name for edge in instance.edges for name in edge}
        ends = dict.fromkeys(name for item in instance.commodities if item[0] != item[1] for name in item[:2])
        if strangers := [name for name in ends if name not in linked]:
            warn(f"{place}: no plan can exist, for the network has no edge at {with_hint(strangers)}")


def _essence(name: str) -> str:
    """12.0 is how a column of numbers with gaps comes out of pandas."""
    return re.sub(r"[\s\u200b-\u200d\u2060\ufeff]+|\.0?$", "", unicodedata.normalize("NFKC", name).casefold())
