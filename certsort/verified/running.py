"""Run an extracted program on data, through two temporary files."""

import json
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from certsort.checker import Rejected, Verdict
from certsort.checker.certificate import ExtraVerdict
from certsort.checker.limits import NO_VERDICT, limit


class Stopped(Exception):
    """The program gave no verdict."""


def run(program: Path, instance: Any, certificate: Any, commodities: int = 0) -> Verdict | Rejected:
    """What the program makes of an instance and a certificate, both in their JSON form.

    As in the Python checker, each commodity earns it more time.
    """
    with tempfile.TemporaryDirectory(prefix="certsort-") as folder:
        size = write(Path(folder, "instance"), instance) + write(Path(folder, "certificate"), certificate)
        command, pipe = [str(program), "instance", "certificate"], subprocess.PIPE
        with subprocess.Popen(command, cwd=folder, stdout=pipe, stderr=pipe, text=True, errors="replace") as process:
            try:
                confine(process.pid, size, commodities)
                output, complaint = process.communicate()
            finally:
                process.kill()
    if output and process.returncode in (0, 3):
        return read_verdict(output)
    if process.returncode == 1 or complaint.startswith("error: "):
        return Rejected(complaint.strip().removeprefix("rejected: certificate: "))
    cause = complaint.strip().removeprefix("stopped: ") or f"signal {-process.returncode}"
    raise Stopped(f"{cause}; its time and memory grow with CERTSORT_MAX_WORK, within the system's limits; {NO_VERDICT}")


def difference(program: Path, reduction: str, source: Any, instance: str) -> str | None:
    """How the text of an instance differs from the proved reduction's output, if it does in more than names."""
    with tempfile.TemporaryDirectory(prefix="certsort-") as folder:
        write(Path(folder, "source"), source)
        Path(folder, "instance").write_bytes(instance.encode(errors="backslashreplace"))
        # The constructions recurse over their lists, so they get all the stack that the system allows.
        command = ["/bin/sh", "-c", 'ulimit -s "$(ulimit -H -s)"; exec "$0" "$1" source instance', program, reduction]
        done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True, errors="replace")
    if (done.returncode, done.stdout) == (0, "confirmed\n"):
        return None
    if (done.returncode, done.stdout) == (1, "differs\n"):
        return "they differ in more than names"
    if done.returncode == 2 and not done.stderr.startswith("Fatal error"):
        return done.stderr.strip()
    raise Stopped(done.stderr.strip() or f"signal {-done.returncode}")


def read_verdict(line: str) -> Verdict:
    fields = json.loads(line)
    return (ExtraVerdict if fields.pop("minimize", None) else Verdict)(**fields)


def write(path: Path, value: Any) -> int:
    try:  # Python's strings may hold surrogates. As bytes, they stay distinct and in order.
        return path.write_bytes(json.dumps(value, ensure_ascii=False).encode(errors="surrogatepass"))
    except (TypeError, ValueError, RecursionError) as error:
        raise Stopped(f"the {path.name} cannot be written as JSON: {error}") from None


def confine(process: int, size: int, commodities: int) -> None:
    """The program counts no steps. So on Linux it gets several times the CPU time and memory that the Python checker's
    steps and the files could take, and never more than this process has."""
    if sys.platform == "linux":
        import resource

        steps = limit("WORK")
        seconds, memory = 5 + (steps + 1000 * commodities + 10 * size) // 10**6, 2**28 + 60 * steps + 200 * size
        for kind, most in (resource.RLIMIT_CPU, seconds), (resource.RLIMIT_AS, memory):
            most = min([most, 2**62, *(own for own in resource.getrlimit(kind) if own != resource.RLIM_INFINITY)])
            with suppress(ProcessLookupError):
                resource.prlimit(process, kind, (most, most))
