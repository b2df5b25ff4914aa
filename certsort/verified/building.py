"""Check the proofs, extract the program and compile it, once for each version of the sources."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from certsort.checker import BadInput

SOURCES = Path(__file__).parent
INSTALL = "sudo apt-get install coq ocaml-nox ocaml-findlib libyojson-ocaml-dev"
COQC = ["coqc", "-q", "-noglob", "-Q", ".", "Certsort"]
OCAMLOPT = ["ocamlfind", "ocamlopt", "-w", "-a", "-package", "yojson", "-linkpkg", "-o", "checker"]
OCAML_FILES = ["extracted.mli", "extracted.ml", "driver.ml"]


def coq_files() -> list[str]:
    """Each comes after those that it needs."""
    return [word for word in (SOURCES / "_CoqProject").read_text("utf-8").split() if word.endswith(".v")]


def missing_tools() -> list[str]:
    if missing := [tool for tool in ("coqc", "ocamlopt", "ocamlfind") if not shutil.which(tool)]:
        return missing
    return ["yojson"] if subprocess.run(["ocamlfind", "query", "yojson"], capture_output=True).returncode else []


def cached_path() -> Path:
    digest = hashlib.sha256(repr(OCAMLOPT).encode())
    for name in [*coq_files(), "driver.ml"]:
        digest.update(hashlib.sha256((SOURCES / name).read_bytes()).digest())
    cache = Path(os.environ.get("XDG_CACHE_HOME", ""))
    if not cache.is_absolute():
        cache = Path.home() / ".cache"
    return cache / "certsort" / f"checker-{digest.hexdigest()[:16]}"


def program() -> Path:
    """The verified checker in the user's cache folder. It appears there whole, or not at all."""
    if (path := cached_path()).exists():
        return path
    if missing := missing_tools():
        raise BadInput(
            f"the verified checker must be built first, which needs {', '.join(missing)}. On Debian 12: {INSTALL}"
        )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="building-", dir=path.parent) as folder:
            print(f"building the verified checker in {path.parent}, once; it takes about a minute", file=sys.stderr)
            build(Path(folder)).replace(path)
    except OSError as error:
        cause = error.strerror or error
        raise BadInput(f"{path.parent}: cannot build here: {cause}; XDG_CACHE_HOME sets another folder") from None
    return path


def build(folder: Path) -> Path:
    """Build in an empty folder, which then holds the compiled proofs too, and return the program."""
    for name in [*coq_files(), "driver.ml"]:
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copyfile(SOURCES / name, folder / name)
    commands = [*([*COQC, name] for name in coq_files()), [*OCAMLOPT, *OCAML_FILES]]
    for number, command in enumerate(commands, 1):
        print(f"  {number} of {len(commands)}: {command[-1]}", file=sys.stderr, flush=True)
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        if done.returncode:
            raise BadInput(
                f"the verified checker did not build; it is written for Coq 8.16 and OCaml 4.13. {command[-1]}:\n"
                f"{(done.stdout + done.stderr).strip()[-1000:] or f'{command[0]} ended with status {done.returncode}'}"
            )
    return folder / "checker"
