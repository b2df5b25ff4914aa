"""The kernel of the search: open and close lanes, and keep count of what each flow then costs.

A flow has some paths, and is served if a witness lies along one. Each stop of a path has a bit mask of the later stops
to which it has a lane, so a change of one lane costs a few operations for each stop of each path that could take it.

An episode opens or closes a lane, makes room for it, and then opens lanes for the flows that this left unserved. It is
undone unless all are served again at a cost that simulated annealing accepts. So the plan is valid between episodes.
A plan that starts with unserved flows is mended by the same steps, while those flows weigh more and more.
"""

from typing import NamedTuple

from certsort.engines.drivers.native import Ints, Longs, Reals, draw, lowest

STOPS = 62  # on a path
NEVER = 99  # the sorts along a path that holds no witness
DEPTH = 24  # lanes that an episode may open
UNSERVED, WORK, CLOCK, TRAIL, USES, LANES = range(6)  # the places in `counters`
COST = 0  # its place in `totals`


class State(NamedTuple):
    # By path. Its pair of stops i < j is number j(j - 1)/2 + i.
    first_stop: Ints
    first_pair: Ints
    flow: Ints
    sorts: Ints
    ahead: Longs  # by stop
    lane_of: Ints  # by pair
    # By flow.
    first_path: Ints
    fewest: Ints  # its sorts, when it was last served
    weight: Reals  # the cost of a sort
    need: Reals  # how bad it is to leave it unserved
    waiting_at: Ints  # its place in `waiting`, or -1
    waiting: Ints  # the unserved flows
    # By lane. The lanes are sorted by their tails.
    first_use: Ints
    tail: Ints
    price: Reals
    is_open: Ints
    loss: Reals  # what closing it cost, when that was last tried
    moved: Longs  # the clock at its last change
    slot_of: Ints
    slots: Ints  # the lanes of each facility, the open ones first
    # By use, which is a lane's place on a path.
    use_path: Ints
    use_stops: Ints  # 64 i + j
    # By facility.
    first_slot: Ints
    used: Ints
    limit: Ints

    trail: Ints  # the episode's changes
    chances: Reals  # quantiles of the exponential distribution
    seed: Longs
    counters: Longs
    totals: Reals


def toggle(s: State, lane: int) -> float:
    """Open or close a lane. Returns the rise in cost and in needs."""
    opening, facility = 1 - s.is_open[lane], s.tail[lane]
    s.is_open[lane] = opening
    edge = s.first_slot[facility] + s.used[facility] - 1 + opening
    other = s.slots[edge]
    s.slots[edge], s.slots[s.slot_of[lane]] = lane, other
    s.slot_of[other], s.slot_of[lane] = s.slot_of[lane], edge
    s.used[facility] += 2 * opening - 1
    cost, missing, work = s.price[lane] * (2 * opening - 1), 0.0, 8
    for use in range(s.first_use[lane], s.first_use[lane + 1]):
        path = s.use_path[use]
        base = s.first_stop[path]
        s.ahead[base + (s.use_stops[use] >> 6)] ^= 1 << (s.use_stops[use] & 63)
        end, seen, front, sorts = 1 << (s.first_stop[path + 1] - base - 1), 1, 1, 0
        while front and not seen & end:
            reached = 0
            while front:
                reached |= s.ahead[base + lowest(front)]
                front &= front - 1
                work += 1
            front, seen, sorts = reached & ~seen, reached | seen, sorts + 1
        work += 2
        sorts = sorts if seen & end else NEVER
        if sorts == s.sorts[path]:
            continue
        s.sorts[path], flow = sorts, s.flow[path]
        for each in range(s.first_path[flow], s.first_path[flow + 1]):
            sorts = min(sorts, s.sorts[each])
            work += 1
        place = s.waiting_at[flow]
        if sorts < NEVER:
            cost += s.weight[flow] * (sorts - s.fewest[flow])
            s.fewest[flow] = sorts
            if place >= 0:
                s.counters[UNSERVED] -= 1
                last = s.waiting[s.counters[UNSERVED]]
                s.waiting[place], s.waiting_at[last] = last, place
                s.waiting_at[flow] = -1
                missing -= s.need[flow]
        elif place < 0:
            s.waiting[s.counters[UNSERVED]], s.waiting_at[flow] = flow, s.counters[UNSERVED]
            s.counters[UNSERVED] += 1
            missing += s.need[flow]
    s.counters[WORK] += work
    s.totals[COST] += cost
    s.loss[lane] = (cost + missing) * (1 - 2 * opening)
    return cost + missing  # type: ignore[no-any-return]


def victim(s: State, facility: int, since: int) -> int:
    """An open lane of the facility that was cheap to close, among a few; or -1. Those moved `since` are spared."""
    best = -1
    for _ in range(2 << draw(s.seed) % 5 if s.used[facility] else 0):
        lane = s.slots[s.first_slot[facility] + draw(s.seed) % s.used[facility]]
        s.counters[WORK] += 2
        if s.moved[lane] < since and (best < 0 or s.loss[lane] < s.loss[best]):
            best = lane
    return best


def helper(s: State, flow: int, since: int) -> int:
    """A closed lane that serves an unserved flow, or now and then one that only takes it further; or -1."""
    path = s.first_path[flow] + draw(s.seed) % (s.first_path[flow + 1] - s.first_path[flow])
    base = s.first_stop[path]
    count = s.first_stop[path + 1] - base
    reached, finishing = 1, 1 << (count - 1)
    for stop in range(count):
        if reached >> stop & 1:
            reached |= s.ahead[base + stop]
        if s.ahead[base + count - 1 - stop] & finishing:
            finishing |= 1 << (count - 1 - stop)
    if draw(s.seed) % 8 == 0:
        finishing = (1 << count) - 1 & ~reached
    chosen, options = -1, 0
    while reached:
        tail = lowest(reached)
        reached &= reached - 1
        heads = finishing >> tail << tail
        while heads:
            head = lowest(heads)
            heads &= heads - 1
            lane = s.lane_of[s.first_pair[path] + head * (head - 1) // 2 + tail]
            if s.moved[lane] < since and s.limit[s.tail[lane]]:
                odds = 4 if s.used[s.tail[lane]] < s.limit[s.tail[lane]] else 1
                options += odds
                if draw(s.seed) % options < odds:
                    chosen = lane
            s.counters[WORK] += 2
    s.counters[WORK] += count
    return chosen


def move(s: State, lane: int) -> int:
    s.counters[CLOCK] += 1
    s.moved[lane] = s.counters[CLOCK]
    s.trail[s.counters[TRAIL]] = lane
    s.counters[TRAIL] += 1
    toggle(s, lane)
    return 0


def best_of(s: State, tries: int, facility: int, flow: int, since: int) -> int:
    """The best of some lanes to close at a facility, or else to open for a flow; or -1."""
    best, least = -1, 0.0
    for _ in range(tries):
        lane = victim(s, facility, since) if facility >= 0 else helper(s, flow, since)
        if lane < 0 or lane == best:
            continue
        rise = 0.0
        for turn in range(2 if tries > 1 else 0):
            change = toggle(s, lane)
            rise = rise if turn else change
        if facility < 0 and s.used[s.tail[lane]] >= s.limit[s.tail[lane]]:
            other = victim(s, s.tail[lane], since)
            if other < 0:
                continue
            rise += s.loss[other]
        if best < 0 or rise < least:
            best, least = lane, rise
    return best


def episode(s: State, temperature: float, slack: float) -> int:
    """One trial from a valid plan, or one step of mending an invalid one."""
    mending, before = s.counters[UNSERVED] > 0, s.totals[COST]
    bar = before + temperature * s.chances[draw(s.seed) % 1024] + 1e-9
    since = s.counters[CLOCK] + 1 - (draw(s.seed) % 6 + 1 if mending else 0)
    kind, lane, s.counters[TRAIL] = draw(s.seed) % 4, -1, 0
    if not mending:
        lane = s.lane_of[draw(s.seed) % s.counters[USES]] if kind & 1 else draw(s.seed) % s.counters[LANES]
        if kind == 0 or (kind == 1 and s.is_open[lane]):
            lane = victim(s, s.tail[lane], since)
    steps = 2 if mending else 1 + (DEPTH >> draw(s.seed) % 4)
    fits = True
    for step in range(steps):
        if step:
            if not s.counters[UNSERVED] or (not mending and s.totals[COST] > bar + slack):
                break
            flow = s.waiting[draw(s.seed) % s.counters[UNSERVED]]
            lane = best_of(s, 6 if mending else 2, -1, flow, since)
        # The lane, and then the one that makes room for it.
        while lane >= 0:
            move(s, lane)
            facility, lane = s.tail[lane], -1
            fits = s.used[facility] <= s.limit[facility]
            if not fits:
                lane = best_of(s, 6 if mending else 1, facility, -1, since)
        if not fits or (not mending and s.counters[UNSERVED] > 4 * (steps - step)):
            break
    if mending:
        s.counters[CLOCK] += 1
        for place in range(min(s.counters[UNSERVED], 50)):
            s.need[s.waiting[place]] += slack / 8
    if not fits or (not mending and (s.counters[UNSERVED] > 0 or s.totals[COST] > bar)):
        for place in range(s.counters[TRAIL]):
            toggle(s, s.trail[s.counters[TRAIL] - 1 - place])
    s.counters[WORK] += 10
    return 0


def run(s: State, lanes: Ints, count: int, work: int, temperature: float, slack: float) -> int:
    """Toggle these lanes, and then search until the work is done. Returns how many of them it got to."""
    until, done = s.counters[WORK] + work, 0
    while s.counters[WORK] < until:
        if done < count:
            toggle(s, lanes[done])
            done += 1
        elif count:
            break
        else:
            episode(s, temperature, slack)
    return done
