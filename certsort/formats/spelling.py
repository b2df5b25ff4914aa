"""Warnings about names that are probably slips. They are still read as typed."""

import re
import unicodedata
from collections.abc import Callable

from certsort.formats.settings import quoted, some
from certsort.model.instance import SPP, Instance, real_commodities

MOST = 5  # warnings of one kind
_STRAIGHT = str.maketrans("‘’“”‐–—", "''\"\"---")  # undoes a word processor's corrections


def warn_of_slips(instance: Instance, place: str, warn: Callable[[str], None]) -> None:
    alike: dict[str, list[str]] = {}
    for name in instance.facilities:
        alike.setdefault(_essence(name), []).append(name)
    groups = [names for names in alike.values() if len(names) > 1]
    for names in groups[:MOST]:
        warn(f"{place}: {some(names)} differ only by case, spacing, punctuation or zeros; each is its own facility")
    if len(groups) > MOST:
        warn(f"{place}: {len(groups) - MOST:,} more groups of names differ in that way")
    if odd := [name for name in instance.facilities if re.search("[\0-\x1f\x7f\ufffd]", name)]:
        warn(f"{place}: a line break, a tab or an unreadable character is part of the name {some(odd)}")
    if rounded := [name for name in instance.facilities if re.fullmatch(r"\d[.,]\d+E\+\d\d", name)]:
        warn(
            f"{place}: a spreadsheet has rounded the name {some(rounded)}; format the column as text and fill it again"
        )
    known = set(instance.facilities)
    if joined := [name for name in instance.facilities if _is_several(name, known)]:
        warn(f"{place}: {some(joined)} is read as one facility; if it is several, put > between them")

    def with_hint(names: list[str]) -> str:
        close = [name for name in alike.get(_essence(names[0]), ()) if name != names[0]]
        return some(names) + (f" (there is a {quoted(close[0])})" if close else "")

    if unknown := [name for name in instance.capacities if name not in known]:
        warn(f"{place}: a capacity has no effect, for no route or edge has the facility {with_hint(unknown)}")
    if instance.problem != SPP:
        linked = {name for edge in instance.edges for name in edge}
        ends = dict.fromkeys(name for item in instance.commodities if item[0] != item[1] for name in item[:2])
        if strangers := [name for name in ends if name not in linked]:
            warn(f"{place}: no plan can exist, for the network has no edge at {with_hint(strangers)}")
        elif stuck := _against_the_edges(instance):
            warn(f"{place}: no plan can exist, for no edge {stuck}; if the edges run both ways, give --both-ways")


def _against_the_edges(instance: Instance) -> str | None:
    tails, heads = ({edge[end] for edge in instance.edges} for end in (0, 1))
    for source, destination, _ in real_commodities(instance):
        if source not in tails or destination not in heads:
            return f"leaves {quoted(source)}" if source not in tails else f"enters {quoted(destination)}"
    return None


def _is_several(name: str, known: set[str]) -> bool:
    """Is it made of other facilities' names, as "Leeds, York" in a column of stops?"""
    if re.search("[>→]", name) and any(part.strip(" -") in known for part in re.split("[>→]", name)):
        return True
    splits = (name.split(mark) for mark in (",", ";", "|", "/", "-", "+", "&") if mark in name)
    return any(all(part.strip() in known for part in parts) for parts in splits)


def _essence(name: str) -> str:
    """A spreadsheet turns 007 into 7 and 4210.10 into 4210.1, and pandas turns 12 into 12.0."""
    folded = unicodedata.normalize("NFKC", name).casefold().translate(_STRAIGHT)
    if number := re.fullmatch(r"(\d+)(?:[.,](\d*))?", folded):
        return f"{number[1].lstrip('0')}.{(number[2] or '').rstrip('0')}"
    return re.sub(r"[\s\u200b-\u200d\u2060\ufeff]+|\.0?$", "", folded)
