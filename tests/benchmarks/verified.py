"""The verified checker beside the Python one: the same verdict, and CPU time and memory as whole processes.

python -m tests.benchmarks.verified FOLDER...

A folder holds pairs of files, NAME.json and NAME.cert.json, as `certsort convert` and `certsort solve -o` write them.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import certsort.checker
from certsort.verified.building import program


def measure(command):
    """The output, the least CPU seconds of three runs, and the peak megabytes."""
    times = []
    for _ in range(3):
        with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(certsort.checker.__file__).parents[1]) as child:
            output, usage = child.stdout.read().decode().strip(), os.wait4(child.pid, 0)[2]
        times.append(usage.ru_utime + usage.ru_stime)
    return output, min(times), usage.ru_maxrss // 1024


def main(*folders):
    print("| certificate | MB | Python, s | verified, s | ratio | Python, peak MB | verified, peak MB |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    for certificate in (path for folder in folders for path in sorted(Path(folder).resolve().glob("*.cert.json"))):
        name = certificate.name.removesuffix(".cert.json")
        files = [certificate.with_name(f"{name}.json"), certificate]
        expected, python, python_peak = measure([sys.executable, "-S", "-m", "checker", *files])
        output, verified, peak = measure([program(), *files])
        assert output and expected == f"verified {certsort.Verdict(**json.loads(output))}", (name, expected, output)
        size = sum(file.stat().st_size for file in files) / 1e6
        times = f"{python:.2f} | {verified:.2f} | {verified / python:.1f}"
        print(f"| {name} | {size:.1f} | {times} | {python_peak} | {peak} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
