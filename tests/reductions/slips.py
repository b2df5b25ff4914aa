"""Slips of one place each in the paper's four reductions. They share no code with the validator's own mutants.

None has a solution map or a promise, so only a wrong answer can show it.
"""

from itertools import chain, pairwise

from certsort.reductions import Reduction, lookup
from tests.algorithms.questions import free, routed

RSPP_PL, SPP = (lookup(name).instance_map for name in ("3sat-to-rspp-pl", "3sat-to-spp"))
STAR = lookup("hitting-set-to-star").reduce


def at(items, place):
    """The number, from 1, of the item at this index; or 0 if there is none."""
    return place % len(items) + 1 if -len(items) <= place < len(items) else 0


def clause(clauses, place):
    return f"clause{at(clauses, place)}"


def variable(clauses, place):
    names = sorted({abs(literal) for literals in clauses for literal in literals})
    return f"var{names[at(names, place) - 1] if at(names, place) else 0}"


def literal(clauses, place, inner):
    number = clauses[place][inner] if at(clauses, place) else 0
    return f"var{abs(number)}.{'is' if number > 0 else 'not'}"


def turned(clauses, place, inner):
    if at(clauses, place):
        clauses[place][inner] *= -1
    return clauses


def less(instance, source=None, destination=None, edge=None):
    data = instance.to_dict()
    data["commodities"] = [c for c in data["commodities"] if (c["source"], c["destination"]) != (source, destination)]
    return data | ({"edges": [pair for pair in data["edges"] if tuple(pair) != edge]} if edge else {})


def rerouted(instance, change=list, more=()):
    return routed([*(change(commodity.route) for commodity in instance.commodities), *more], instance.target)


def without_clause(build, place):
    return lambda clauses: build([literals for n, literals in enumerate(clauses, 1) if n != at(clauses, place)])


def without_sink(build, place, sink):
    return lambda clauses: less(build(clauses), f"{(name := variable(clauses, place))}.source", f"{name}.{sink}")


def with_wrong_sign(build, place, inner):
    return lambda clauses: build(turned(clauses, place, inner))


def without_clause_edge(place, inner):
    return lambda c: less(RSPP_PL(c), edge=(literal(c, place, inner), f"{clause(c, place)}.sink"))


def without_variable_edge(place, side):
    return lambda c: less(RSPP_PL(c), edge=(f"{(name := variable(c, place))}.{side}", f"{name}.shared-sink"))


def past_literal(place, inner):
    def build(clauses):
        start, gone = f"{clause(clauses, place)}.source", literal(clauses, place, inner)
        return rerouted(SPP(clauses), lambda route: [stop for stop in route if (route[0], stop) != (start, gone)])

    return build


def with_extra_sink(place):
    return lambda c: rerouted(SPP(c), more=[[f"{variable(c, place)}.{role}" for role in ("source", "is", "is-sink4")]])


def tree(problem, *, item=0, links=0, group=0, receivers=0, sink=True):
    """One item has so many links more, or no sink; one group has so many receivers more."""

    def build(source):
        sizes = source.get("sizes") or [number - 1 for number in source["numbers"]]
        groups = range(1, source.get("groups", len(sizes) // 3) + 1)
        starts = [(f"group{n}.source", f"group{n}.relay") for n in groups]
        lengths = [size + 1 + links * (n == at(sizes, item)) for n, size in enumerate(sizes, 1)]
        chains = [[f"item{n}.link{i + 1}" for i in range(length)] for n, length in enumerate(lengths, 1)]
        counts = [sum(sizes) // len(groups) + 3 + receivers * (n == at(groups, group)) for n in groups]
        ends = [[f"group{n}.receiver{i + 1}" for i in range(count)] for n, count in zip(groups, counts)]
        twigs = [(own[-1], f"item{n}.sink") for n, own in enumerate(chains, 1) if sink or n != at(sizes, item)]
        twigs += [(end, f"{end}-sink{side}") for end in chain(*ends) for side in (1, 2)]
        spine = list(chain(*starts, *chains, *ends))
        routes = [*starts, *chain(*map(pairwise, chains)), *twigs]
        routes += [spine[spine.index(s) : spine.index(end) + 1] for (s, _), own in zip(starts, ends) for end in own]
        edges = [*pairwise(spine), *twigs]
        if problem == "md-spp":
            return routed(routes, 2, edges=edges)
        return free(edges, [(route[0], route[-1]) for route in routes], 2)

    return Reduction(build, takes="3partition")


def star(build):
    return Reduction(build, takes="hitting-set")


def without_set(place):
    def build(source):
        instance, gone = STAR(source), f"set{at(source['sets'], place)}.source"
        return routed([item.route for item in instance.commodities if item.source != gone], instance.target)

    return star(build)


def with_misspelt_member(place, inner):
    def build(source):
        if at(source["sets"], place) and at(source["sets"][place], inner):
            source["sets"][place][inner] += "'"
        return STAR(source)

    return star(build)


def with_extra_own_sink(place):
    return star(lambda s: rerouted(STAR(s), more=[[f"set{at(s['sets'], place)}.source", "star.centre", "extra"]]))


def without_common_sink(place):
    return star(lambda s: less(STAR(s), f"set{at(s['sets'], place)}.source", "star.common-sink"))


# Each with the answer of the sources that it spoils; a wrong sign spoils both.
SLIPS = {
    "5.3: the last clause is left out": ("no", without_clause(RSPP_PL, -1)),
    "5.3: the first variable lacks its shared sink": ("no", without_sink(RSPP_PL, 0, "shared-sink")),
    "5.3: literal 2 of clause 7 has the wrong sign": (None, with_wrong_sign(RSPP_PL, 6, 1)),
    "5.3: literal 3 of the last clause has no edge to its sink": ("yes", without_clause_edge(-1, 2)),
    "5.3: the last variable's negation has no edge to the shared sink": ("yes", without_variable_edge(-1, "not")),
    "5.5: the first clause is left out": ("no", without_clause(SPP, 0)),
    "5.5: the last variable has a sink too few": ("no", without_sink(SPP, -1, "not-sink4")),
    "5.5: literal 1 of the last clause has the wrong sign": (None, with_wrong_sign(SPP, -1, 0)),
    "5.5: the routes of clause 12 miss its literal 3": ("yes", past_literal(11, 2)),
    "5.5: the first variable has a sink too many": ("yes", with_extra_sink(0)),
    "tree: the last chain has a link too many": ("no", tree("md-spp", item=-1, links=1)),
    "tree: the first group has a receiver too few": ("no", tree("md-rspp", group=0, receivers=-1)),
    "tree: the second item lacks its sink": ("no", tree("md-spp", item=1, sink=False)),
    "tree: the first chain has a link too few": ("yes", tree("md-rspp", item=0, links=-1)),
    "tree: the last group has a receiver too many": ("yes", tree("md-spp", group=-1, receivers=1)),
    "star: the last set is left out": ("no", without_set(-1)),
    "star: the fourth set lacks the common sink": ("no", without_common_sink(3)),
    "star: the centre has a sink too few": ("no", star(lambda s: less(STAR(s), "star.centre", "star.own-sink1"))),
    "star: the last member of the first set is misspelt": ("yes", with_misspelt_member(0, -1)),
    "star: the last set has a sink too many": ("yes", with_extra_own_sink(-1)),
}


def drawn(rng):
    """The same kinds of slip at random places: among 20 clauses, 15 variables, 3 items, 2 groups, or 4 sets."""
    place, name, inner, side = rng.randrange(20), rng.randrange(15), rng.randrange(3), rng.choice(["is", "not"])
    problem, item, group, members = rng.choice(["md-spp", "md-rspp"]), rng.randrange(3), rng.randrange(2), name % 4
    return {
        f"5.3: clause {place + 1} is left out": without_clause(RSPP_PL, place),
        f"5.3: variable {name + 1} lacks its {side}-sink": without_sink(RSPP_PL, name, f"{side}-sink"),
        f"5.3: literal {inner + 1} of clause {place + 1} has no edge to its sink": without_clause_edge(place, inner),
        f"5.3: variable {name + 1} has no edge from {side} to the shared sink": without_variable_edge(name, side),
        f"5.5: literal {inner + 1} of clause {place + 1} has the wrong sign": with_wrong_sign(SPP, place, inner),
        f"5.5: variable {name + 1} has a sink too many": with_extra_sink(name),
        f"tree: chain {item + 1} has a link too many": tree(problem, item=item, links=1),
        f"tree: group {group + 1} has a receiver too many": tree(problem, group=group, receivers=1),
        f"star: set {members + 1} is left out": without_set(members),
        f"star: member {inner + 1} of set {members + 1} is misspelt": with_misspelt_member(members, inner),
    }
