"""Recognising the form in which a plan comes."""

import ast
import json
import os
from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import replace
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.checker.reading import at, each, json_integer, json_object, name, pair, show
from certsort.formats.assembly import read_sheets
from certsort.formats.decoding import decode
from certsort.formats.graphs.drawings import Drawing, named_edges
from certsort.formats.graphs.networks import read_drawing
from certsort.formats.graphs.networkx_graphs import graph_edges, plain_integer
from certsort.formats.graphs.node_link import read_node_link
from certsort.formats.lanes.columns import END_ROLES, role_of, truth
from certsort.formats.lanes.lookup import Lookup
from certsort.formats.lanes.tabular import table_plan
from certsort.formats.settings import Settings, quoted, some
from certsort.formats.sources import file_bytes, is_source, name_of
from certsort.formats.tables.table import Sheet
from certsort.model.instance import Instance, Lane, certificate_of
from certsort.model.plans import GivenPlan

PRINTED = 2_000_000  # characters; parsing Python takes a hundred times as many bytes
Warn = Callable[[str], None]


def given_plan(
    instance: Instance, plan: Any, warn: Warn, encoding: str | None = None, what: str = "the plan"
) -> GivenPlan:
    """From a file, a DataFrame, a workbook's sheet, pairs, a networkx graph, a result or a certificate."""
    settings = Settings(warn=warn, encoding=encoding)
    if isinstance(plan, GivenPlan):
        return plan
    if isinstance(plan, Sheet):
        return table_plan([plan], plan.place, Lookup(instance), settings)
    if is_source(plan):
        path = name_of(plan, what)
        found = file_plan(instance, file_bytes(path), path, settings)
        return found if found.account else replace(found, place=str(path))
    lanes = graph_edges(plan) if hasattr(plan, "adjacency") else _listed(certificate_of(plan), what, warn)
    return GivenPlan(frozenset(lanes), place=what)


def file_plan(instance: Instance, data: bytes, path: str, settings: Settings) -> GivenPlan:
    lookup = Lookup(instance)
    start = data[:400].translate(None, b"\0\xef\xbb\xbf\xff\xfe \t\r\n")
    suffix = os.path.splitext(path.lower().removesuffix(".gz"))[1]
    if suffix == ".json" or (start[:1] in (b"[", b"{") and suffix not in (".csv", ".tsv")):
        value = _json(decode(data, path, settings), path)
        if not (isinstance(value, dict) and "nodes" in value and value.keys() & {"links", "edges"}):
            return GivenPlan(frozenset(_listed(value, path, settings.warn)))
        drawing: Drawing | None = read_node_link(decode(data, path, settings), path, settings)
    else:
        drawing = None if suffix in (".csv", ".tsv") else read_drawing(data, path, settings)
    if drawing is None:
        # Headings that name one end are enough to find the delimiter. The table's reader then finds its own header.
        sheets = read_sheets(
            data, path, lambda roles: bool(roles.keys() & {"origin", "destination", "facility"}), settings
        )
        return table_plan(sheets, path, lookup, replace(settings, accounts=[]))
    lanes = named_edges(drawing, lookup.written, replace(settings, accounts=[]))
    return GivenPlan(frozenset((lookup.facility(tail, path), lookup.facility(head, path)) for tail, head in lanes))


def _json(text: str, path: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=json_object, parse_int=json_integer)
    except json.JSONDecodeError as error:
        if len(text) < PRINTED:
            with suppress(SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
                return ast.literal_eval(text.strip())  # as Python prints a list of pairs
        raise BadInput(f"{path}: line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
    except (RecursionError, Rejected) as error:
        raise BadInput(f"{path}: not a plan: {error}") from None


def _truth(value: Any) -> bool:
    if (state := value is not None and truth(str(value).strip() or "0")) is None:
        raise Rejected(f"{quoted(str(value))} is neither 1 nor 0, yes nor no")
    return state


def _listed(value: Any, place: str, warn: Warn) -> list[Lane]:
    """Pairs; objects with a from and a to; each facility's heads; each pair's value; or a certificate or its plan."""
    ignored: dict[str, None] = {}

    def record(item: Any) -> list[Lane]:
        """Its lane, if that is open."""
        keys = {role_of(str(key)): key for key in item} if isinstance(item, Mapping) else {}
        if not (ends := next(([keys[t], keys[h]] for t, h in END_ROLES if t in keys and h in keys), None)):
            return [lane(item)]
        switches = {key: role == "open" for key in item if (role := role_of(str(key))) in ("open", "closed")}
        ignored.update(dict.fromkeys(str(key) for key in item if key not in ends and key not in switches))
        states = [at(show(key), _truth, item[key]) for key in switches]
        return [lane([item[end] for end in ends])] * (states == list(switches.values()))

    def lane(item: Any) -> Lane:
        if isinstance(item, Iterable) and not isinstance(item, str | bytes | Mapping):
            item = list(map(plain_integer, item))
        return pair([str(end) if isinstance(end, str) else end for end in item] if isinstance(item, list) else item)

    def fan(tail: Any, heads: Any) -> list[Lane]:
        if isinstance(tail, tuple):  # a MIP's variables
            return [lane(tail)] * _truth(heads)
        if not isinstance(heads, list | tuple | set | frozenset):
            raise Rejected(f"expected the list of facilities that it bags for, not {show(heads)}")
        return [lane((name(plain_integer(tail)), head)) for head in heads]

    try:
        if isinstance(value, Rejected):
            raise value
        if isinstance(value, Set):  # networkx's view of the edges is a mapping too
            value = list(value)
        if isinstance(value, Mapping):
            if {"problem", "commodities"} <= value.keys():
                raise Rejected("this is an instance, not a plan; the instance comes first")
            if {"version", "answer"} <= value.keys() and "plan" not in value:
                raise Rejected("this certificate holds no plan; `certsort check` verifies it")
            value = value["plan"] if isinstance(value.get("plan"), Mapping | list) else value
        if isinstance(value, Mapping):
            if not value.keys() & {"lanes", "edges"}:
                return [found for tail, heads in value.items() for found in at(show(tail), fan, tail, heads)]
            value = value.get("lanes", value.get("edges"))
        if isinstance(value, str | bytes) or not isinstance(value, Iterable):
            raise Rejected(f"expected a list of lanes, each a pair of facilities, not {show(value)}")
        lanes = [found for some_lanes in each("lanes", list(value), record) for found in some_lanes]
    except Rejected as error:
        raise BadInput(f"{place}: {error}") from None
    if ignored:
        warn(f"{place}: every lane in the list is taken as open, whatever it has under {some(ignored)}")
    return lanes
