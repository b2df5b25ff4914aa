"""The checker's folder is small, and stands alone."""

import ast
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.checker.test_version1 import NAMES, SAMPLES

FOLDER = Path(__file__).parents[2] / "certsort" / "checker"
SOURCES = [path.read_text(encoding="utf-8") for path in FOLDER.rglob("*.py")]
NODES = [node for source in SOURCES for node in ast.walk(ast.parse(source))]


def test_it_has_at_most_1000_lines_with_its_docstrings():
    lines = [line.strip() for source in SOURCES for line in source.splitlines()]
    assert 0 < sum(1 for line in lines if line and not line.startswith("#")) <= 1000


def test_it_imports_only_itself_and_the_standard_library():
    modules = [alias.name for node in NODES if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module for node in NODES if isinstance(node, ast.ImportFrom) and node.level == 0]
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names - {"importlib", "pickle"}
    assert {node.level for node in NODES if isinstance(node, ast.ImportFrom)} == {0, 1}


def test_it_has_no_fractions_no_asserts_and_runs_no_text_as_code():
    assert not [node for node in NODES if isinstance(node, ast.Div | ast.Assert)]  # python -O drops an assert
    assert not [node for node in NODES if isinstance(node, ast.Constant) and isinstance(node.value, float)]
    assert not {node.id for node in NODES if isinstance(node, ast.Name)} & {"float", "eval", "exec", "__import__"}


@pytest.mark.parametrize(
    ("name", "instance", "status"), [*((n, n.split(".")[0], 0) for n in NAMES), (NAMES[1], "pair", 1)]
)
def test_a_copy_runs_on_a_bare_python(tmp_path, name, instance, status):
    shutil.copytree(FOLDER, tmp_path / "checker", ignore=shutil.ignore_patterns("__pycache__"))
    files = [SAMPLES / f"{instance}.json", SAMPLES / f"{name}.cert.json"]
    done = subprocess.run([sys.executable, "-E", "-S", "-m", "checker", *files], cwd=tmp_path, capture_output=True)
    assert done.returncode == status and (done.stdout + done.stderr).startswith((b"verified", b"rejected")[status])
