import errno
import os

import pytest

from certsort import BadInput, Rejected
from certsort.campaigns.executor import Executor
from certsort.campaigns.journal import open_journal
from tests.campaigns import tasks
from tests.campaigns.processes import logged

# Frozen: journals of version 1 must stay readable.
HEADER = b'{"format":"certsort-journal","version":1,"campaign":{"seed":1}}\n'
WHOLE = HEADER + b'{"key":"a","value":4}\n{"key":"b","value":9}\n'


@pytest.fixture
def path(tmp_path):
    return tmp_path / "journal.jsonl"


def squares(path, **options):
    return list(Executor(jobs=1, journal=path).run(tasks.square, [("a", 2), ("b", 3)], campaign={"seed": 1}, **options))


def test_a_stopped_campaign_resumes_without_loss_or_repeats(path, tmp_path):
    work = [(str(n), {"value": n, "log": str(tmp_path / "log")}) for n in range(5)]
    executor = Executor(jobs=1, journal=path)
    first = executor.run(tasks.act, work, campaign={})
    next(first), next(first)
    first.close()
    results = [(finished.value, finished.resumed) for finished in executor.run(tasks.act, work, campaign={})]
    assert results == [(0, True), (1, True), (2, False), (3, False), (4, False)]
    assert [value for value, _, _ in logged(tmp_path / "log")] == list("01234")


def test_a_journal_cut_at_any_byte_is_completed(path):
    for size in range(len(WHOLE) + 1):
        path.write_bytes(WHOLE[:size])
        results = squares(path)
        assert [finished.value for finished in results] == [4, 9]
        assert sum(finished.resumed for finished in results) == max(0, WHOLE[:size].count(b"\n") - 1)
        assert path.read_bytes() == WHOLE


def test_a_journalled_value_that_fails_verification_is_made_again(path):
    def verify(key, value):
        if value == 5:
            raise Rejected("no square")
        return value

    path.write_bytes(WHOLE.replace(b":4", b":5"))
    for resumed in (False, True):
        assert squares(path, verify=verify)[0][1:] == (4, None, resumed)


def test_a_failed_task_is_tried_again(path):
    [failed] = Executor(journal=path).run(tasks.act, [("a", {"raise": "oh"})], campaign={})
    [again] = Executor(journal=path).run(tasks.act, [("a", {"value": 1})], campaign={})
    assert failed.error and again.value == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WHOLE.replace(b'"seed":1', b'"seed":2'), "another campaign: its seed is 2, not 1"),
        (WHOLE.replace(b'"seed":1', b'"seed":1,"method":"sat"'), "another campaign: its method is 'sat', not None"),
        (WHOLE.replace(b'"version":1', b'"version":2'), "reads version 1, not 2"),
        (WHOLE.replace(b'"a"', b"a"), "line 2 is damaged"),
        (WHOLE + b"[" * 10**5 + b"\n", "line 4 is damaged"),
        (b"source,destination\na,b\n", "not a journal"),
        (b'{"problem": "md-spp", "commodities": []}', "not a journal"),
        (b"\xff\x00", "not a journal"),
    ],
    ids=range(8),
)
def test_any_other_file_is_refused_and_left_as_it_is(path, content, message):
    path.write_bytes(content)
    with pytest.raises(BadInput, match=f"journal.jsonl: .*{message}"):
        squares(path)
    assert path.read_bytes() == content


def test_two_runs_cannot_share_a_journal(path):
    with open_journal(path, {"seed": 1}), pytest.raises(BadInput, match="another run is using this journal"):
        squares(path)


@pytest.mark.parametrize("name", [".", "missing/journal"])
def test_an_unwritable_journal_is_noticed_before_any_task(tmp_path, name):
    with pytest.raises(BadInput, match="cannot keep a journal"):
        list(Executor(journal=tmp_path / name).run(tasks.act, [("a", {"log": str(tmp_path / "log")})], campaign={}))
    assert not (tmp_path / "log").exists()


def test_a_full_disk_is_an_error_and_the_journal_resumes(path, monkeypatch):
    def write(descriptor, data, real=os.write):
        room = len(WHOLE) - 5 - path.stat().st_size
        if not room:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(descriptor, data[:room])

    with monkeypatch.context() as patch, pytest.raises(BadInput, match="No space left"):
        patch.setattr(os, "write", write)
        squares(path)
    assert [finished.resumed for finished in squares(path)] == [True, False]
    assert path.read_bytes() == WHOLE
