"""Check the proofs, extract a program and compile it, once for each version of the sources."""

import hashlib
import os
import posixpath
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from certsort.checker import BadInput

SOURCES = Path(__file__).parent
INSTALL = "sudo apt-get install coq ocaml-nox"
COQC = ["coqc", "-q", "-noglob", "-Q", ".", "Certsort"]
OCAMLOPT = ["ocamlopt", "-w", "-a", "-o", "checker", "extracted.mli", "extracted.ml", "json.ml", "reading.ml"]


class Project(NamedTuple):
    """A folder with a _CoqProject, an Extract.v and a driver.ml. Its program needs the files up to Extract.v."""

    name: str
    folder: str
    title: str
    takes: str


CHECKER = Project("checker", ".", "the verified checker", "about a minute")
REDUCTIONS = Project("reductions", "reductions", "the program of the proved reductions", "about ten seconds")


def coq_files(project: Project = CHECKER) -> list[str]:
    """Each comes after those that it needs. The paths start at SOURCES."""
    words = (SOURCES / project.folder / "_CoqProject").read_text("utf-8").split()
    return [posixpath.normpath(f"{project.folder}/{word}") for word in words if word.endswith(".v")]


def program_files(project: Project) -> list[str]:
    """The Coq files that the program needs, and then its OCaml files."""
    names = coq_files(project)
    last = [posixpath.basename(name) for name in names].index("Extract.v")
    return [*names[: last + 1], "json.ml", "reading.ml", f"{project.folder}/driver.ml"]


def missing_tools() -> list[str]:
    return [tool for tool in ("coqc", "ocamlopt") if not shutil.which(tool)]


def cached_path(project: Project = CHECKER) -> Path:
    """Where the program of these sources is kept, but for the suffix that `fingerprint` gives."""
    digest = hashlib.sha256(repr(OCAMLOPT).encode())
    for name in program_files(project):
        digest.update(hashlib.sha256((SOURCES / name).read_bytes()).digest())
    cache = Path(os.environ.get("XDG_CACHE_HOME", ""))
    if not cache.is_absolute():
        cache = Path.home() / ".cache"
    return cache / "certsort" / f"{project.name}-{digest.hexdigest()[:16]}"


def fingerprint(path: Path) -> str:
    return f".{hashlib.sha256(path.read_bytes()).hexdigest()[:16]}"


def intact_program(stem: Path) -> Path | None:
    """A program that is still as it was built. One that was cut short or changed is removed."""
    for path in sorted(stem.parent.glob(f"{stem.name}.*")):
        with suppress(OSError):
            if path.suffix == fingerprint(path) and os.access(path, os.X_OK):
                return path
            print(f"{path} is damaged or cannot be run, so it must be built again", file=sys.stderr)
            path.unlink()
    return None


def program(project: Project = CHECKER) -> Path:
    """The program in the user's cache folder. It appears there whole, or not at all."""
    if found := intact_program(path := cached_path(project)):
        return found
    if missing := missing_tools():
        raise BadInput(
            f"{project.title} must be built first, which needs {', '.join(missing)}. On Debian 12: {INSTALL}"
        )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with turn_at(path.parent), tempfile.TemporaryDirectory(prefix="building-", dir=path.parent) as folder:
            if found := intact_program(path):
                return found
            print(f"building {project.title} in {path.parent}, once; it takes {project.takes}", file=sys.stderr)
            built = build(Path(folder), project)
            return built.replace(path.with_suffix(fingerprint(built)))
    except OSError as error:
        cause = error.strerror or error
        raise BadInput(f"{path.parent}: cannot build here: {cause}; XDG_CACHE_HOME sets another folder") from None


@contextmanager
def turn_at(folder: Path) -> Iterator[None]:
    """Processes that start together build once. Where the folder cannot be locked, each builds for itself."""
    with ExitStack() as stack:
        with suppress(ImportError, OSError):
            import fcntl

            stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield


def build(folder: Path, project: Project = CHECKER) -> Path:
    """Build in an empty folder, which then holds the compiled proofs too, and return the program."""
    names = program_files(project)
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(SOURCES / name, folder / name)
    commands = [*([*COQC, name] for name in names if name.endswith(".v")), [*OCAMLOPT, names[-1]]]
    for number, command in enumerate(commands, 1):
        print(f"  {number} of {len(commands)}: {command[-1]}", file=sys.stderr, flush=True)
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        if done.returncode:
            raise BadInput(
                f"{project.title} did not build; it is written for Coq 8.16 to Rocq 9.2. {command[-1]}:\n"
                f"{(done.stdout + done.stderr).strip()[-1000:] or f'{command[0]} ended with status {done.returncode}'}"
            )
    return folder / "checker"
