"""Separation of cutting planes by max-flow min-cut: finding the blockers that fractional lanes violate.

Send flow along a commodity's witnesses until each has a full lane. If the flow falls short of 1, the full lanes are a
blocker. Unlike a maximum flow, this never takes flow back, so it can miss a blocker. Where there are several corridors,
lanes are then left out of it, the dearest first, for as long as it still blocks. A commodity that is not whole is
separated in a shortest-path tree instead, which needs only distances and gives weaker blockers.
"""

from certsort.engines.compiled.arrays import (
    Dice,
    Groups,
    Ints,
    Longs,
    Reals,
    copy_ints,
    copy_longs,
    copy_reals,
    ints,
    longs,
    lowest,
    reals,
)
from certsort.engines.index.corridors import Corridors
from certsort.engines.index.graph import FAR
from certsort.engines.index.trees import Tree
from certsort.engines.plans.state import finishing, spread
from certsort.proofs.refutations import Blocker

SMALL = 1e-4  # a lane of less value counts as closed
LONG_ROW = 16  # lanes, from which on the length of a row makes no odds to the processor
MOST_TAKEN = 300  # lanes of augmenting paths in a tree, after which a commodity counts as served


class Cuts:
    """The cut pool: the blockers that are rows of an LP."""

    count: int
    first: Ints  # by row, and one more
    lanes: Ints
    commodity: Ints  # by row, as are the next two
    key: Longs  # a hash of the lanes
    dual: Reals
    table: Longs  # the keys, hashed

    def __init__(self) -> None:
        self.count, self.first, self.lanes = 0, ints(1), ints(0)
        self.commodity, self.key, self.dual, self.table = ints(0), longs(0), reals(0), longs(0)
        self._take(self, 64, 256)

    def of(self, is_kept: Ints) -> "Cuts":
        """A copy of the rows of those commodities that are kept."""
        other = Cuts()
        for row in range(self.count):
            if is_kept[self.commodity[row]]:
                other._add_row(self, row)
        return other

    def _add_row(self, old: "Cuts", row: int) -> None:
        self.add(old.commodity[row], old.lanes, old.first[row], old.first[row + 1], old.key[row])
        self.dual[self.count - 1] = old.dual[row]

    def _take(self, old: "Cuts", rows: int, entries: int) -> None:
        """Copy the rows into arrays of these sizes."""
        self.count, self.first, self.lanes = old.count, copy_ints(old.first, rows + 1), copy_ints(old.lanes, entries)
        self.commodity, self.key = copy_ints(old.commodity, rows), copy_longs(old.key, rows)
        self.dual, self.table = copy_reals(old.dual, rows), longs(2 * rows)
        for row in range(self.count):
            self._is_new(self.key[row])

    def _is_new(self, key: int) -> bool:
        slot = key >> 1 & len(self.table) - 1
        while self.table[slot] and self.table[slot] != key:
            slot = slot + 1 & len(self.table) - 1
        new = self.table[slot] == 0
        self.table[slot] = key
        return new

    def add(self, commodity: int, lanes: Ints, begin: int, end: int, key: int) -> None:
        row, first, size = self.count, self.first[self.count], end - begin
        if row == len(self.key):
            self._take(self, 2 * row, len(self.lanes))
        if self._is_new(key):
            if first + size > len(self.lanes):
                self.lanes = copy_ints(self.lanes, 2 * (first + size))
            for entry in range(size):
                self.lanes[first + entry] = lanes[begin + entry]
            self.commodity[row], self.key[row], self.dual[row], self.first[row + 1] = commodity, key, 0, first + size
            self.count += 1

    def value(self, row: int, values: Reals) -> float:
        total = 0.0
        for entry in range(self.first[row], self.first[row + 1]):
            total += values[self.lanes[entry]]
        return total

    def tidied(self, values: Reals, spare: float) -> "Cuts":
        """Without the rows that have no dual, and this much value to spare. In order of length they are read faster."""
        lengths, other = ints(self.count), Cuts()
        for row in range(self.count):
            if self.dual[row] > 0 or self.value(row, values) < 1 + spare:
                lengths[row] = min(self.first[row + 1] - self.first[row], LONG_ROW)
        other._take(other, len(self.key), len(self.lanes))
        rows = Groups(lengths, self.count, LONG_ROW + 1)
        for member in range(rows.first[1], self.count):
            other._add_row(self, rows.members[member])
        return other


class Separator:
    at: Corridors
    values: Reals  # by lane, as are the next five
    salt: Longs
    seen: Longs  # a stamp: `left` is the present commodity's
    left: Reals  # what the flow leaves of its value
    chosen: Longs  # a stamp: it is in the blocker
    latest: Ints  # its last entry in `use`
    out: Longs  # by stop: the places to which its lanes are open
    reached: Longs  # by corridor
    goals: Longs  # by corridor: the places from which the destination is in reach
    use: Longs  # the uses of the blocker's lanes, as in Corridors
    earlier: Ints  # by entry in `use`: the one before it of the same lane
    blocker: Ints
    parent: Ints  # by place
    stamp: int
    support: Ints  # the lanes that have a value, which are those of the tree
    tree: Tree
    everywhere: Tree  # on all lanes
    work: int  # of all its LPs

    def __init__(self, at: Corridors) -> None:
        self.at, self.salt, dice, widest = at, longs(at.lanes), Dice(0), 0
        for lane in range(at.lanes):
            self.salt[lane] = dice.below(1 << 31) * (lane + 1) ^ dice.below(1 << 31) << 31
        for commodity in range(len(at.lane_count)):
            widest = max(widest, at.lane_count[commodity])
        self.seen, self.left, self.chosen, self.latest = (
            longs(at.lanes),
            reals(at.lanes),
            longs(at.lanes),
            ints(at.lanes),
        )
        self.out, self.reached, self.goals = longs(len(at.allowed)), longs(len(at.owner)), longs(len(at.owner))
        self.use, self.earlier, self.blocker, self.parent = longs(widest), ints(widest), ints(at.lanes), ints(64)
        self.stamp = self.work = 0
        self.everywhere = Tree(at.graph, at.tail, at.head, at.lanes if at.dense else 0, True)

    def look_at(self, values: Reals) -> None:
        self.values, self.support, count = values, ints(self.at.lanes if self.at.dense else 0), 0
        for lane in range(len(self.support)):
            self.support[count] = lane
            count += values[lane] > SMALL
        tails, heads = ints(count), ints(count)
        for entry in range(count):
            tails[entry], heads[entry] = self.at.tail[self.support[entry]], self.at.head[self.support[entry]]
        self.tree = Tree(self.at.graph, tails, heads, count, True)
        for entry in range(count):
            self.tree.capacity[entry] = values[self.support[entry]]

    def separate(self, cuts: Cuts, commodity: int, enough: float, in_tree: bool) -> None:
        """Add blockers of the commodity whose value is less than enough."""
        self.stamp += 3
        flow, first, end = 0.0, self.at.first_corridor[commodity], self.at.first_corridor[commodity + 1]
        for corridor in range(first, end):
            flow += self._fill(corridor, enough - flow)
            if flow >= enough:
                return
        if in_tree:
            self._offer(cuts, commodity, self._cut_in_tree(commodity, enough), enough)
        for near in range(0 if in_tree else 2):
            size = self._choose(commodity, self.stamp + near, near == 1)
            if end > first + 1:  # a cut of one corridor has no lane to spare
                size = self._thin(commodity, self.stamp + near, size)
            self._offer(cuts, commodity, size, enough)

    def _offer(self, cuts: Cuts, commodity: int, size: int, enough: float) -> None:
        key: int = 0
        value = 0.0
        for entry in range(size):
            key ^= self.salt[self.blocker[entry]]
            value += self.values[self.blocker[entry]]
        if size and value < enough:
            cuts.add(commodity, self.blocker, 0, size, key | 1)

    def _is_open(self, lane: int) -> bool:
        return self.values[lane] > SMALL and (self.seen[lane] != self.stamp or self.left[lane] > SMALL)

    def _fill(self, corridor: int, wanted: float) -> float:
        """Send flow through the corridor, by the fewest lanes first, until it is blocked or carries what is wanted."""
        at, first, last, flow = self.at, self.at.first_stop[corridor], self.at.last(corridor), 0.0
        while flow < wanted:
            seen = fresh = 1
            later: int = 0
            while fresh and not seen >> last:
                here = lowest(fresh)
                places = at.allowed[first + here] & ~seen
                while places:
                    if self._is_open(at.lane_at[at.row[first + here] + lowest(places)]):
                        later |= places & -places
                        self.parent[lowest(places)] = here
                    places &= places - 1
                seen |= later
                fresh &= fresh - 1
                if not fresh:
                    fresh, later = later, 0
            self.work += last
            if not seen >> last:
                break
            more, here = 1.0, last
            while here:
                lane = at.lane_at[at.row[first + self.parent[here]] + here]
                if self.seen[lane] != self.stamp:
                    self.seen[lane], self.left[lane] = self.stamp, self.values[lane]
                more, here = min(more, self.left[lane]), self.parent[here]
            here = last
            while here:
                self.left[at.lane_at[at.row[first + self.parent[here]] + here]] -= more
                here = self.parent[here]
            flow += more
        return flow

    def _settle(self, corridor: int) -> None:
        """Follow the open lanes from both ends."""
        self.reached[corridor] = spread(self.out, self.at.first_stop[corridor], 1, 1)
        self.goals[corridor] = finishing(self.out, self.at.first_stop[corridor], self.at.last(corridor))
        self.work += self.at.last(corridor)

    def _choose(self, commodity: int, stamp: int, near: bool) -> int:
        """List the full lanes that lie nearest to the source, or else to the destination. Return how many."""
        at, count = self.at, 0
        for corridor in range(at.first_corridor[commodity], at.first_corridor[commodity + 1]):
            first, end = at.first_stop[corridor], at.first_stop[corridor + 1]
            for stop in range(first, end):
                places, self.out[stop] = at.allowed[stop], 0
                while places:
                    if self._is_open(at.lane_at[at.row[stop] + lowest(places)]):
                        self.out[stop] |= places & -places
                    places &= places - 1
            self._settle(corridor)
            inside = self.reached[corridor] if near else ~self.goals[corridor]
            for stop in range(first, end):
                places = at.allowed[stop] & ~inside if inside >> stop - first & 1 else 0
                while places:
                    lane = at.lane_at[at.row[stop] + lowest(places)]
                    if self.chosen[lane] != stamp:
                        self.chosen[lane], self.latest[lane], self.blocker[count] = stamp, -1, lane
                        count += 1
                    places &= places - 1
        self.work += at.lane_count[commodity]
        return count

    def _thin(self, commodity: int, stamp: int, count: int) -> int:
        """Leave out the lanes that the blocker does not need. Return how many are left."""
        at, uses, kept = self.at, 0, 0
        for corridor in range(at.first_corridor[commodity], at.first_corridor[commodity + 1]):
            first = at.first_stop[corridor]
            for stop in range(first, at.first_stop[corridor + 1]):
                places = self.out[stop] = at.allowed[stop]
                while places:
                    lane = at.lane_at[at.row[stop] + lowest(places)]
                    if self.chosen[lane] == stamp:
                        self.out[stop] ^= places & -places
                        self.use[uses] = corridor << 12 | (stop - first) << 6 | lowest(places)
                        self.earlier[uses], self.latest[lane] = self.latest[lane], uses
                        uses += 1
                    places &= places - 1
            self._settle(corridor)
        for entry in range(1, count):  # the dearest first; few have any value
            lane, place = self.blocker[entry], entry
            while place and self.values[lane] > SMALL and self.values[self.blocker[place - 1]] < self.values[lane]:
                self.blocker[place] = self.blocker[place - 1]
                place -= 1
            self.blocker[place] = lane
        for entry in range(count):
            lane = self.blocker[entry]
            link = self.latest[lane]
            while link >= 0:
                use = self.use[link]
                if self.reached[use >> 12] >> (use >> 6 & 63) & self.goals[use >> 12] >> (use & 63) & 1:
                    break
                link = self.earlier[link]
            if link >= 0:
                self.blocker[kept] = lane
                kept += 1
                continue
            link = self.latest[lane]
            while link >= 0:
                use = self.use[link]
                self.out[at.first_stop[use >> 12] + (use >> 6 & 63)] |= 1 << (use & 63)
                self._settle(use >> 12)
                link = self.earlier[link]
        return kept

    def _cut_in_tree(self, commodity: int, enough: float) -> int:
        """List the lanes that would extend or shorten the tree that the flow leaves, if it falls short. Count them."""
        at, tree, flow, count = self.at, self.tree, 0.0, 0
        taken: list[int] = []
        at.graph.work = 0
        while flow < enough and tree.grow(commodity):
            if len(taken) > MOST_TAKEN:
                flow = enough
            more, here = 1.0, at.graph.destination[commodity]
            while tree.parent[here] >= 0:
                more, here = min(more, tree.capacity[tree.parent[here]]), tree.before(here)
            here = at.graph.destination[commodity]
            while tree.parent[here] >= 0:
                left = tree.capacity[tree.parent[here]] - more
                tree.capacity[tree.parent[here]] = left if left > SMALL else 0
                taken.append(tree.parent[here])
                here = tree.before(here)
            flow += more
        for entry in range(tree.count if flow < enough else 0):
            tail = tree.reached[entry]
            for lane in range(at.first_lane[tail], at.first_lane[tail + 1]):
                if tree.arrival_by(tail, at.head[lane]) < tree.arrival[at.head[lane]]:
                    self.blocker[count] = lane
                    count += 1
            self.work += (at.first_lane[tail + 1] - at.first_lane[tail]) // 2
        for edge in taken:
            tree.capacity[edge] = self.values[self.support[edge]]
        self.work += at.graph.work
        return count

    def written(self, cuts: Cuts, row: int) -> Blocker:
        """The row as the checker reads it: by what a parcel can reach without its lanes, where that is shorter."""
        at, number, names, tree = self.at, cuts.commodity[row], self.at.graph.names, self.everywhere
        commodity, corridor = at.graph.commodities[number], at.first_corridor[number]
        if not at.whole[number]:
            for entry in range(cuts.first[row], cuts.first[row + 1]):
                tree.capacity[cuts.lanes[entry]] = 0
            tree.grow(number)
            for entry in range(cuts.first[row], cuts.first[row + 1]):
                tree.capacity[cuts.lanes[entry]] = 1
            arrivals = {names[here]: tree.arrival[here] for here in range(at.graph.size) if tree.arrival[here] < FAR}
            if at.graph.length:
                return Blocker(commodity, arrivals=tuple(arrivals.items()))
            return Blocker(commodity, tuple(arrivals))
        if at.first_corridor[number + 1] > corridor + 1:
            lanes = [at.named(cuts.lanes[entry]) for entry in range(cuts.first[row], cuts.first[row + 1])]
            return Blocker(commodity, lanes=tuple(lanes))
        self.stamp += 3
        for entry in range(cuts.first[row], cuts.first[row + 1]):
            self.chosen[cuts.lanes[entry]] = self.stamp
        first, last = at.first_stop[corridor], at.last(corridor)
        for stop in range(first, first + last + 1):
            places = self.out[stop] = at.allowed[stop]
            while places:
                if self.chosen[at.lane_at[at.row[stop] + lowest(places)]] == self.stamp:
                    self.out[stop] ^= places & -places
                places &= places - 1
        inside = spread(self.out, first, 1, 1)
        return Blocker(commodity, tuple([names[at.facility[first + i]] for i in range(last) if inside >> i & 1]))
