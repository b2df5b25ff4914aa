"""The examples of the README and the manual run, and their links lead somewhere.

A page's `python` blocks share one namespace. Each `$ ` line of a `console` block must exit 0, or N if it ends in
`# exit N`. They run in page order, in a folder that holds the files of docs/examples.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import certsort

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```$", re.M | re.S)
WITH_EXAMPLES = [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))]


@pytest.mark.skipif(not shutil.which("bash"), reason="the examples are written for bash")
@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    for place in (tmp_path, tmp_path / "docs" / "examples"):
        shutil.copytree(ROOT / "docs" / "examples", place, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    namespace = {"__name__": "example"}
    for kind, text in BLOCK.findall(page.read_text("utf-8")):
        if kind == "python":
            exec(compile(text, page.name, "exec"), namespace)
            continue
        for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
            done = subprocess.run(["bash", "-c", command], capture_output=True, text=True)
            status = re.search(r"# exit (\d+)$", command)
            assert done.returncode == (int(status[1]) if status else 0), f"{command}\n{done.stdout}{done.stderr}"
            if shown.startswith("verified "):
                assert done.stdout.splitlines()[0] == shown.splitlines()[0]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
    links = [link for link in re.findall(r"\]\(([^)#]+)", prose) if "://" not in link]
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_readme_cites_this_version():
    assert set(re.findall(r"[Vv]ersion (\d+\.\d+\.\d+)", PAGES[0].read_text("utf-8"))) == {certsort.__version__}


def test_the_certificate_in_the_formats_page_verifies():
    text = (ROOT / "docs" / "formats.md").read_text("utf-8")
    instance, certificate = map(json.loads, re.findall(r"```json\n(.*?)```", text, re.S))
    assert certsort.check(instance, certificate)[:3] == ("optimal", 2, 2)
