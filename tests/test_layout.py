"""A newcomer can take in each folder of the source at a glance."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGES = ROOT / "certsort", ROOT / "encodings" / "certsort_encodings"
SOURCES = {".py", ".v", ".ml", ".css", ".js"}


def sources(folder):
    return [path for path in folder.iterdir() if path.suffix in SOURCES]


def folders(*suffixes):
    found = {path.parent for package in PACKAGES for path in package.rglob("*") if path.suffix in suffixes}
    return pytest.mark.parametrize("folder", sorted(found), ids=lambda folder: str(folder.relative_to(ROOT)))


@folders(*SOURCES)
def test_no_folder_but_cli_has_more_than_14_files(folder):
    assert len(sources(folder)) <= 14 or folder == ROOT / "certsort" / "cli"


@folders(".py")
def test_a_package_says_its_job_and_a_place_to_start_that_exists(folder):
    text = ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8"))) or ""
    if folder in PACKAGES:  # users read these, and start at an example
        assert text.partition(">>>")[0].strip() and ">>>" in text
        return
    start = re.search(r"(?i)\bstart\s+at\s+`?([\w/]+)", text)
    assert start and text[: start.start()].strip(), "the docstring gives the job, and then: Start at FILE"
    assert (folder / start[1]).is_dir() or list(folder.glob(f"{start[1]}.*"))


def test_the_page_for_contributors_names_every_folder_and_only_paths_that_exist():
    named = re.findall(r"`([\w/]+(?:/|\.py))`", (ROOT / "docs" / "contributing.md").read_text("utf-8"))
    assert [path for path in named if not ((ROOT / path).exists() or (PACKAGES[0] / path).exists())] == []
    assert {f"{path.parent.name}/" for path in PACKAGES[0].glob("*/__init__.py")} <= set(named)
