"""A fault during writing leaves the old file whole."""

import os
import signal
import subprocess
import sys

import pytest

from certsort.checker import BadInput
from certsort.formats.atomic import replacing, require_writable, write_json

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")
START = "import os, resource, signal; from certsort.formats.atomic import *\n"


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "proof.json"
    path.write_text("old")
    return path


def run(script, folder):
    """Without writing bytecode, which a limit on the size of files would leave torn."""
    command, environment = [sys.executable, "-c", START + script], os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@posix
def test_a_write_that_the_system_cuts_short(old):
    done = run("resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99)); write_json('proof.json', [0] * 9999)", old.parent)
    assert "BadInput: proof.json: cannot write: File too large" in done.stderr
    assert old.read_text() == "old" and list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_disk_that_turns_out_to_be_full(old, monkeypatch, step):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, step, full)
    with pytest.raises(BadInput, match=r"proof\.json: cannot write: No space left on device"):
        write_json(old, "new")
    assert old.read_text() == "old" and list(old.parent.iterdir()) == [old]


@posix
def test_a_kill_during_writing(old):
    script = (
        "with replacing('proof.json') as file: file.write(b'ne'); file.flush(); os.kill(os.getpid(), signal.SIGKILL)"
    )
    assert run(script, old.parent).returncode == -signal.SIGKILL
    assert old.read_text() == "old"
    write_json(old, "new")
    assert old.read_text() == '"new"\n'


@posix
@pytest.mark.parametrize(
    ("words", "name"),
    [("solve r.csv --method exhaustive --plan p.xlsx", "p.xlsx"), ("convert r.csv", "standard output")],
)
def test_a_failed_write_names_its_file(tmp_path, words, name):
    (tmp_path / "r.csv").write_text("route\nA>B")
    script = "import sys; from certsort.cli import cli; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))\n"
    script += f"sys.stdout = open({'out' if 'convert' in words else os.devnull!r}, 'w'); cli({words.split()})"
    message = run(script, tmp_path).stderr
    assert message.startswith(f"error: {name}") and "cannot write: File too large" in message


def test_ctrl_c_during_writing(old):
    with pytest.raises(KeyboardInterrupt), replacing(old) as file:
        file.write(b"ne")
        raise KeyboardInterrupt
    assert old.read_text() == "old" and list(old.parent.iterdir()) == [old]


@pytest.mark.parametrize("name", [".", "missing/proof.json", "proof.json/below"])
def test_an_unwritable_path_is_noticed_beforehand(old, name):
    with pytest.raises(BadInput, match="cannot write"):
        require_writable(old.parent / name)
    with pytest.raises(BadInput, match="cannot write"):
        write_json(old.parent / name, "new")
    assert old.read_text() == "old" and list(old.parent.iterdir()) == [old]


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write to anything, so a mode would not do
    with pytest.raises(BadInput, match="the file is read-only"):
        require_writable(old)
    assert old.read_text() == "old"


def test_a_file_that_another_program_holds_is_found_before_the_work(old, monkeypatch):
    def as_on_windows(path, *arguments, real=os.open):
        if os.fspath(path) == str(old):
            raise PermissionError(13, "Permission denied")
        return real(path, *arguments)

    require_writable(old)
    assert old.read_text() == "old"
    monkeypatch.setattr(os, "open", as_on_windows)
    with pytest.raises(BadInput, match="cannot write: another program has it open"):
        require_writable(old)
