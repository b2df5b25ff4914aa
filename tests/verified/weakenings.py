"""For each rule, a fault that would make it unsound: the file, a condition in its code, and a weaker one."""

WEAKENINGS = {
    "a witness strays from its route": ("rules/Plans.v", "SPP => is_subsequence w (route c) |", "SPP => true |"),
    "a base path has one edge too many": ("rules/Plans.v", "size p <=? most + 1", "size p <=? most + 2"),
    "a lane is outside the closure": ("rules/Plans.v", "(fst l) && inside (onward", "(fst l) || inside (onward"),
    "a capacity is passed by one": ("rules/Plans.v", "out <=? capacity", "out <=? capacity + 1"),
    "a cut holds the destination": ("rules/Blockers.v", "negb (has (destination c) cut)", "true"),
    "listed lanes do not block": ("rules/Blockers.v", "negb (served_without n c ps (table_of ls))", "true"),
    "arrivals miss a lane that is one edge early": ("rules/Blockers.v", "there <? due", "there + 1 <? due"),
    "the supply equals the demand": ("rules/Counting.v", "(load t) <? demand t", "(load t) <=? demand t"),
    "a split leaves out a count": ("rules/Refutations.v", "Z.of_N count + 1", "Z.of_N count + 2"),
    "the core is not in the instance": ("rules/Refutations.v", "same_pair (ends_of d) (ends_of c) &&", "true &&"),
    "a commodity that stays put needs a lane": ("rules/Resolution.v", "if Pos.eqb s t then", "if false then"),
    "a counter stops one lane early": ("rules/Counters.v", "most <=? Z.of_N", "most - 1 <=? Z.of_N"),
    "a hint forces one of two literals": ("rules/Lrat.v", "Some [forced] =>", "Some (forced :: _) =>"),
    "ties pass a facility with two lanes": ("rules/Ties.v", "|| at_most 1 (points n u)", "|| at_most 2 (points n u)"),
    "a facility with two lanes is bypassed": ("steps/Bypass.v", "at_most 1 (points u)", "at_most 2 (points u)"),
    "any_length makes routes fixed": ("steps/Steps.v", "kind := RSPP;", "kind := SPP;"),
    "a merged group keeps the target": (
        "steps/Merge.v",
        "merged := with_capacity I (map' first groups) None",
        "merged := I",
    ),
    "a path meets two pooled blocks": ("steps/Pool.v", "&& apart D l", "&& true"),
    "a plan answers for a target below its own": (
        "Checker.v",
        "if at_most T upper then",
        "if at_most (T + 1) upper then",
    ),
}
