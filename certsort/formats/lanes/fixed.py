"""Required and forbidden lanes that come in any form of a plan, or from its column `locked`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from certsort.checker import BadInput
from certsort.formats.settings import Settings, quoted
from certsort.model.instance import Instance, Lane, impossible_lanes
from certsort.model.plans import GivenPlan


def read_fixed(instance: Instance, lanes: Any, key: str, settings: Settings) -> Instance:
    """With these lanes "required" or "forbidden" too. Of a table with locks, only those are required."""
    from certsort.formats.lanes.given import given_plan

    plan = given_plan(instance, lanes, settings.warn, settings.encoding, f"the {key} lanes")
    if key == "forbidden" and (plan.locked is not None or plan.closed):
        raise BadInput(
            f"{plan.place}: it marks some lanes as closed or locked, so it is unclear which are forbidden; list only "
            "those, without that column, or lock the closed lanes and give the table to --required"
        )
    if plan.locked is not None:
        fixed = with_locks(instance, plan)
    else:
        fixed = _with(instance, plan, dict.fromkeys(plan.lanes, key == "required"))
        if plan.closed:
            settings.warn(f"{plan.place}: its closed lanes are left free; to forbid them, give --forbidden")
    gained = {part: len(set(getattr(fixed, part)) - set(getattr(instance, part))) for part in ("required", "forbidden")}
    counts = " and ".join(f"{count:,} {part}" for part, count in gained.items() if count or part == key)
    settings.accounts.append(f"{plan.place} as lanes, {counts}")
    return fixed


def with_locks(instance: Instance, plan: GivenPlan) -> Instance:
    """A locked lane stays as it is: required if it is open, and forbidden if it is closed."""
    return _with(instance, plan, {lane: lane in plan.lanes for lane in plan.locked}) if plan.locked else instance


def _with(instance: Instance, plan: GivenPlan, held: Mapping[Lane, bool]) -> Instance:
    def error(lane: Lane, cause: str) -> BadInput:
        row = plan.rows.get(lane)
        return BadInput(f"{plan.place}{'' if row is None else f', row {row}'}: {cause}")

    lanes, known = sorted(held), set(instance.facilities)
    for lane in sorted(lanes, key=lambda lane: plan.rows.get(lane, 0)):
        if strangers := [name for name in lane if name not in known]:
            raise error(lane, f"the instance has no facility {quoted(strangers[0])}")
        if lane[0] == lane[1]:
            raise error(lane, "a facility does not bag for itself")
    required = dict.fromkeys([*instance.required, *(lane for lane in lanes if held[lane])])
    forbidden = dict.fromkeys([*instance.forbidden, *(lane for lane in lanes if not held[lane])])
    fixed = replace(instance, required=tuple(required), forbidden=tuple(forbidden))
    for lane, cause in impossible_lanes(fixed):
        raise error(lane, cause)
    return fixed
