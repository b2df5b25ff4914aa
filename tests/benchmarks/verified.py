"""The verified checker beside the Python one: the same verdict, and CPU time as whole processes.

python -m tests.benchmarks.verified FOLDER...
python -m tests.benchmarks.verified              # each rule on 100,000 commodities

A folder holds pairs of files, NAME.json and NAME.cert.json, as `certsort convert` and `certsort solve -o` write them.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import certsort.checker
from certsort.verified.building import program
from tests.verified.large import large_cases


def measure(command):
    """The output and the CPU seconds."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(certsort.checker.__file__).parents[1]) as child:
        output, usage = child.stdout.read().decode().strip(), os.wait4(child.pid, 0)[2]
    return output, usage.ru_utime + usage.ru_stime


def compare(name, *files):
    expected, python = measure([sys.executable, "-S", "-m", "checker", *files])
    output, verified = measure([program(), *files])
    assert output, f"{name}: no verdict"
    verdict = certsort.Verdict(**json.loads(output))
    assert expected == f"verified {verdict}", (name, expected, output)
    size = sum(file.stat().st_size for file in files) / 1e6
    times = f"{python:.2f} | {verified:.2f} | {verified / python:.1f}"
    print(f"| {name} | {verdict.answer} | {size:.1f} | {times} |", flush=True)


def main(*folders):
    print("| certificate | answer | MB | Python, s | verified, s | ratio |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    for certificate in (path for folder in folders for path in sorted(Path(folder).resolve().glob("*.cert.json"))):
        name = certificate.name.removesuffix(".cert.json")
        compare(name, certificate.with_name(f"{name}.json"), certificate)
    if not folders:
        with tempfile.TemporaryDirectory() as folder:
            files = Path(folder, "instance.json"), Path(folder, "certificate.json")
            for name, values in large_cases(100_000):
                for file, value in zip(files, values, strict=True):
                    file.write_text(json.dumps(value))
                compare(name, *files)


if __name__ == "__main__":
    main(*sys.argv[1:])
