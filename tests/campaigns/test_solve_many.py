import json
import shutil
from pathlib import Path

import pytest

import certsort
from certsort.campaigns import local
from certsort.cli.solve_many import solve_many
from certsort.model.errors import SolverFailed

CASES = Path(__file__).parent.parent / "cases"
OPTIMA = {"figure1-spp.json": 2, "figure1-rspp.json": 1, "star-pl.json": 3}
FILES = list(OPTIMA)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in FILES:
        shutil.copy(CASES / name, name)


@pytest.fixture
def run(capsys):
    def run(paths, **options):
        status = solve_many(paths, as_json=True, **{"jobs": 1, **options})
        return status, {row["file"]: row for row in map(json.loads, capsys.readouterr().out.splitlines())}

    return run


def tamper(monkeypatch, change):
    """Change what arrives from the workers."""
    receive = local.LocalPool.receive
    monkeypatch.setattr(local.LocalPool, "receive", lambda *given: (arrival := receive(*given)) and change(arrival))


def test_each_file_gets_its_optimum_and_a_certificate(run):
    status, rows = run(FILES, output="proofs", jobs=2)
    assert status == 0 and {name: row["upper"] for name, row in rows.items()} == OPTIMA
    for name, optimum in OPTIMA.items():
        certificate = json.loads(Path("proofs", name.replace(".json", ".cert.json")).read_text())
        assert certsort.check(certsort.read(name), certificate)[:3] == ("optimal", optimum, optimum)


def test_a_cluster_gives_the_same_answers(run, cluster):
    status, rows = run(FILES, scheduler=cluster.address, jobs=None)
    assert status == 0 and {name: row["upper"] for name, row in rows.items()} == OPTIMA


def test_one_bad_file_does_not_stop_the_others(capsys):
    assert solve_many(["missing.json", FILES[0], FILES[0]], jobs=1) == 2
    out, error = capsys.readouterr()
    assert out.startswith("figure1-spp.json: verified optimal") and out.endswith("2 files: 1 error, 1 optimal\n")
    assert error.startswith("error: missing.json: No such file")


def test_a_resumed_run_solves_only_what_is_new_edited_or_damaged(run):
    run(FILES, journal="journal")
    Path(FILES[0]).write_text(json.dumps(json.loads(Path(FILES[0]).read_text()) | {"target": 1}))
    lines = Path("journal").read_text().splitlines(keepends=True)
    lines[2] = lines[2].replace('"optimal"', '"infeasible"')
    Path("journal").write_text("".join(lines))
    _, rows = run(FILES, journal="journal", output="proofs")
    outcomes = [(rows[name]["answer"], rows[name]["resumed"]) for name in FILES]
    assert outcomes == [("no", False), ("optimal", False), ("optimal", True)]
    assert len(list(Path("proofs").iterdir())) == 3


def test_an_unsettled_file_is_tried_again_under_another_time_limit(run):
    outcomes = []
    for time_limit in (0, 0, None, 0):
        status, rows = run(FILES[:1], journal="journal", time_limit=time_limit, output="proof.json")
        outcomes.append((status, rows[FILES[0]]["resumed"]))
    assert outcomes == [(3, False), (3, True), (0, False), (0, True)]
    assert json.loads(Path("proof.json").read_text())["answer"] == "optimal"


@pytest.mark.parametrize(
    "lie",
    [
        lambda certificate: certificate["plan"]["lanes"].remove(certificate["plan"]["witnesses"][0][:2]),
        lambda certificate: certificate.update(target=5, answer="yes"),
        lambda certificate: certificate.clear(),
    ],
    ids=["a lane is missing", "another question", "empty"],
)
def test_a_workers_false_certificate_is_rejected_on_arrival(run, monkeypatch, lie):
    def change(arrival):
        value = json.loads(arrival.text)
        lie(value["certificate"])
        return arrival._replace(text=json.dumps(value))

    tamper(monkeypatch, change)
    status, rows = run(FILES[:1], journal="journal", output="proof.json")
    assert (status, rows[FILES[0]]["answer"]) == (1, "rejected")
    assert not Path("proof.json").exists() and Path("journal").read_text().count("\n") == 1


def test_a_crashed_worker_leaves_its_file_unsettled(run, monkeypatch):
    tamper(monkeypatch, lambda arrival: arrival._replace(error=SolverFailed("it crashed")))
    status, rows = run(FILES[:1])
    assert (status, rows[FILES[0]]["answer"], rows[FILES[0]]["reason"]) == (3, "error", "it crashed")


@pytest.mark.parametrize(
    ("paths", "output", "message"),
    [
        (["a/net.json", "b/net.csv"], "proofs", "the certificate of b/net.csv would overwrite that of a/net.json"),
        (["net.json", "net.cert.json"], ".", "would overwrite the instance net.cert.json"),
        (FILES, "proof.json", "-o names a folder"),
        (FILES, f"{FILES[0]}/proofs", "cannot write"),
        (FILES[:1], "missing/proof.json", "cannot write"),
    ],
)
def test_trouble_with_the_output_is_found_before_any_solving(paths, output, message):
    with pytest.raises(certsort.BadInput, match=message):
        solve_many(paths, output=output, journal="journal")
    assert not Path("journal").exists()


def test_a_journal_never_resumes_one_question_with_anothers_answer(run):
    fans = certsort.Instance.from_routes(map(tuple, ["ab", "ac", "ad", "xy", "xz"]), target=1).to_dict()
    Path("fans.json").write_text(json.dumps(fans))

    def answer(journal, **options):
        row = run(["fans.json"], journal=journal, **options)[1]["fans.json"]
        return row["answer"], row.get("added"), row["resumed"]

    assert answer("plain") == ("no", None, False)
    for resumed in False, True:
        assert answer("extra", minimize="extra") == ("optimal", {"a": 2, "x": 1}, resumed)
    for journal, minimize in ("plain", "extra"), ("extra", "target"):
        with pytest.raises(certsort.BadInput, match="another campaign: its minimize"):
            answer(journal, minimize=minimize)
    header, entry = Path("plain").read_text().splitlines()[0], Path("extra").read_text().splitlines()[1]
    Path("mixed").write_text(f"{header}\n{entry}\n")
    assert answer("mixed") == ("no", None, False)
    Path("fans.json").write_text(json.dumps(fans | {"room": {"a": 1}}))
    assert answer("extra", minimize="extra") == ("infeasible", None, False)
