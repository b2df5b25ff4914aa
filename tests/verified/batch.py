"""The verified checker in a loop, since starting a process costs more than checking a small certificate.

This is the extracted code and the text of driver.ml. Only its ends are replaced: each file is a line of standard input,
each outcome is a line of standard output, and `exit` goes on to the next pair.
"""

import json
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from certsort.checker import Rejected
from certsort.verified import building
from certsort.verified.running import read_verdict

BEFORE = """
let exit _ = flush stdout; raise Exit
let prerr_endline = print_endline
module Json = struct include Json let of_file = of_string end
"""
LOOP = """
let () = try while true do
  let instance = read_line () in
  let certificate = read_line () in
  try main instance certificate with Exit -> ()
done with End_of_file -> ()
"""


@contextmanager
def looping_program():
    with tempfile.TemporaryDirectory() as scratch:
        program, driver = building.build(Path(scratch)), Path(scratch, "driver.ml")
        body, _ = driver.read_text("utf-8").split("\nlet () =")
        driver.write_text(BEFORE + body + LOOP, "utf-8")
        subprocess.run([*building.OCAMLOPT, "driver.ml"], cwd=scratch, check=True)
        with subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            yield process


def ask(process, *files):
    """As `running.run`, with a looping program."""
    lines = "".join(json.dumps(value, ensure_ascii=False) + "\n" for value in files)
    process.stdin.write(lines.encode(errors="surrogatepass"))
    process.stdin.flush()
    line = process.stdout.readline().decode(errors="replace")
    assert line, lines
    return Rejected(line) if line.startswith(("rejected: ", "error: ")) else read_verdict(line)
