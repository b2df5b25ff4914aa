"""Fuzz the two readers of instances against each other, on spellings of numbers, strings, keys and blanks.

python -m tests.verified.readers [COUNT [SEED]]

Whenever both accept a text, they must see the same instance. Only the differences that docs/verified.md lists may make
one refuse what the other reads. The driver's own code reads here, followed by a printer in place of the checker.
"""

import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from certsort.checker import BadInput
from certsort.checker.instance import Instance
from certsort.checker.reading import load
from certsort.verified import building
from tests import oracle

PRINTER = r"""
let show text =
  let value = Json.of_string text in
  number_facilities [value];
  let i, terms, target = instance value in
  let numbered = Hashtbl.fold (fun text p found -> (p, text) :: found) facilities [] in
  let list f items = "[" ^ String.concat "," (List.map f items) ^ "]" in
  let hex text = String.fold_left (fun so_far c -> so_far ^ Printf.sprintf "%02x" (Char.code c)) "" text in
  let name p = "\"" ^ hex (List.assoc p numbered) ^ "\"" and number = Option.fold ~none:"null" ~some:decimal in
  let lanes = list (fun (u, v) -> list name [u; v]) in
  let limits = list (fun (u, most) -> list Fun.id [name u; number most]) in
  let rank p = int_of_string (decimal (Npos p)) in
  let all = List.sort (fun p q -> rank p - rank q) (List.map Stdlib.fst numbered) in
  list Fun.id [
    (match i.kind with SPP -> "\"md-spp\"" | RSPP -> "\"md-rspp\"" | RSPP_PL most -> decimal most); number target;
    list (fun c -> list name (c.source :: c.destination :: c.route)) i.commodities;
    lanes i.edges; lanes terms.required; lanes terms.forbidden; limits i.capacities;
    limits (List.filter (fun (_, most) -> most <> None) (List.map (fun u -> (u, terms.room u)) all)); list name all]
let () = try while true do
  let text = really_input_string stdin (read_int ()) in
  print_endline (try show text with Json.Error _ | Malformed _ -> "null")
done with End_of_file -> ()
"""
NUMBERS = [0, 1, 5, 2**31, 2**62, 2**63 + 1, 2**64 + 5, 5 * 2**63 + 1, 5 * 2**63 + 5, 10**99]
STRINGS = [
    "",
    "0",
    "-0",
    "5",
    "05",
    "5.0",
    "\0",
    "a\0b",
    '"',
    "\\",
    "/",
    "\b\f\n\r\t",
    "\x7f",
    "é",
    "e\u0301",
    "\u2028",
]
STRINGS += ["\ufeff", "\uffff", "😀", "\U0010ffff", "\ud83d", "\ude00", "\ud83d\ude00", "\ude00\ud83d", "\ud83d😀"]
STRINGS += ["null", "room", "weight", "capacities", "\\u0041", "A"]
ODD_NUMBERS = ["-{}", "+{}", "0{}", "{}.0", "{}.", "{}e0", "{}E+0", "{}_0", "0x{}", "{}L", '"{}"', "NaN", "true", "١"]
ODD_BLANKS = ["\f", "\v", "\xa0", "\ufeff", "\0", "/**/", "//\n", ","]
ODD_BYTES = [b'"', b"\\", b"\\u", b",", b":", b"0", b"-", b"]", b"}", b"\xff", b"\xc0\x80", b"\xed\xa0\x80", b"\n", b""]


def instance(rng):
    """A small instance with every key, whose names and numbers are awkward."""
    data = oracle.with_restrictions(rng, oracle.random_instance(rng, rng.choice(oracle.PROBLEMS), 4, 3))
    names = {f"v{i}": name for i, name in enumerate(rng.sample([*STRINGS, *NUMBERS, -5, -(2**63) - 5], 4))}

    def renamed(value):
        if isinstance(value, dict):
            return {str(names.get(key, key)): renamed(item) for key, item in value.items()}
        if isinstance(value, list):
            return [renamed(item) for item in value]
        if isinstance(value, int):
            return rng.choice(NUMBERS)
        name = names.get(value, value)
        return str(name) if name is not None and rng.random() < 0.3 else name

    return renamed(data | {"target": rng.choice([None, 1])})


def spelled(rng, value, oddness):
    """One of the texts for a value. With the chance `oddness`, a token is spelled as JSON may not allow."""

    def letter(char):
        if rng.random() < 0.8:
            return char if rng.random() < oddness else json.dumps(char, ensure_ascii=False)[1:-1]
        units = char.encode("utf-16-be", "surrogatepass").hex(" ", 2).split()
        return "\\/" if char == "/" else "".join(f"\\u{rng.choice([unit, unit.upper()])}" for unit in units)

    def blank():
        return rng.choice(ODD_BLANKS if rng.random() < oddness / 4 else ["", "", "", " ", "\t", "\r\n"])

    def token(value):
        if isinstance(value, dict):
            pairs = rng.sample(list(value.items()), len(value))
            pairs += pairs[: rng.random() < 2 * oddness]
            return "{" + ",".join(f"{text(key)}:{text(item)}" for key, item in pairs) + blank() + "}"
        if isinstance(value, list):
            return "[" + ",".join(map(text, value)) + blank() + "]"
        if isinstance(value, str):
            return '"' + "".join(map(letter, value)) + '"'
        if value == 0 and rng.random() < 0.3:
            return "-0"
        return (rng.choice(ODD_NUMBERS) if rng.random() < 5 * oddness else "{}").format(json.dumps(value))

    def text(value):
        return blank() + token(value) + blank()

    return text(value).encode(errors="surrogatepass")


def python_sees(path):
    try:
        read = load(str(path), Instance.from_dict)
    except BadInput as error:
        return str(error)
    kind = read.problem if read.path_length is None else read.path_length
    lists = [[(*commodity[:2], *commodity.route) for commodity in read.commodities], read.listed_edges or ()]
    lists = [list(map(list, paths)) for paths in (*lists, read.required, read.forbidden)]
    room = {facility: most for facility, most in read.room.items() if most is not None}
    return [kind, read.target, *lists, read.capacities, room]


def driver_sees(process, text):
    process.stdin.write(b"%d\n%s" % (len(text), text))
    process.stdin.flush()
    if (seen := json.loads(process.stdout.readline())) is None:
        return None

    def name(digits):
        return bytes.fromhex(digits).decode(errors="surrogatepass")

    kind, target, *lists, capacities, room, numbered = seen
    try:
        names = list(map(name, numbered))
    except UnicodeDecodeError:
        return "bad UTF-8"
    assert names == sorted(set(names)), text  # clauses come in this order
    lists = [[list(map(name, path)) for path in paths] for paths in lists]
    return [kind, target, *lists, *({name(u): most for u, most in limits} for limits in (capacities, room))]


def judge(text, python, driver):
    if not isinstance(python, list) and driver is None:
        return "both refuse"
    if isinstance(python, list) and isinstance(driver, list):
        assert python == driver, (text, python, driver)
        return "both see the same"
    if driver is None:
        assert json.detect_encoding(text) != "utf-8", (text, python)
        return "only Python reads it: a byte-order mark"
    assert "codec can't decode" in python or "CERTSORT_MAX" in python, (text, python, driver)
    return "only the driver reads it: bad UTF-8, or over a limit"


def campaign(folder, count, seed=0):
    """`folder` is one in which the checker was built."""
    body, _ = (folder / "driver.ml").read_text("utf-8").split("\nlet () =")
    (folder / "printer.ml").write_text(body + PRINTER, "utf-8")
    subprocess.run([*building.OCAMLOPT, "printer.ml", "-o", "printer"], cwd=folder, check=True)
    rng, tally, path = random.Random(seed), Counter(), folder / "instance.json"
    with subprocess.Popen([folder / "printer"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for _ in range(count):
            text = spelled(rng, instance(rng), rng.choice([0, 0.01, 0.03]))
            if rng.random() < 0.3:
                place = rng.randrange(len(text))
                text = text[:place] + rng.choice(ODD_BYTES) + text[place + rng.randrange(2) :]
            path.write_bytes(text)
            tally[judge(text, python_sees(path), driver_sees(process, text))] += 1
    assert min(tally["both refuse"], tally["both see the same"]) > count / 5, tally
    return "; ".join(f"{outcome}, {number:,}" for outcome, number in tally.most_common())


def main(count=100_000, seed=0):
    with tempfile.TemporaryDirectory() as scratch:
        building.build(Path(scratch))
        print(campaign(Path(scratch), count, seed))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
