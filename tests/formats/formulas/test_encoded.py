import gzip
import json

import pytest
from click.testing import CliRunner

from certsort import BadInput, Instance
from certsort.cli import cli
from certsort.formats.formulas.encoded import SUFFIXES, write_formula
from certsort_encodings import to_cnf, to_opb, to_smtlib

DATA = {"problem": "md-spp", "commodities": [{"source": 0, "destination": 19, "route": list(range(20))}]}
INSTANCE = Instance.from_dict(DATA)


def test_cnf_without_a_target_is_refused_and_names_the_option(tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(DATA))
    arguments = ["convert", str(tmp_path / "in.json"), "-o", str(tmp_path / "out.cnf")]
    refused = CliRunner().invoke(cli, arguments)
    assert refused.exit_code == 2 and "--target" in refused.output and not (tmp_path / "out.cnf").exists()
    assert CliRunner().invoke(cli, [*arguments, "--target", "1"]).exit_code == 0
    assert "\np cnf " in (tmp_path / "out.cnf").read_text()


@pytest.mark.parametrize(("suffix", "encode"), [(".cnf", to_cnf), (".SMT2", to_smtlib), (".opb", to_opb)])
def test_a_file_holds_what_the_function_of_its_suffix_returns(tmp_path, suffix, encode):
    write_formula(INSTANCE.with_target(1), tmp_path / f"out{suffix}.gz")
    formula = encode(DATA | {"target": 1})
    assert gzip.decompress((tmp_path / f"out{suffix}.gz").read_bytes()).decode() == formula.text
    assert len(formula.lanes) == 20 * 19 // 2


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(BadInput, match=r"\.cnf, \.smt2, \.opb"):
        write_formula(INSTANCE, tmp_path / "out.lp")


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(("limit", "message"), [("100", "over the limit of 100"), ("lots", "a whole number")])
def test_a_formula_over_the_limit_leaves_the_old_file(tmp_path, monkeypatch, suffix, limit, message):
    path = tmp_path / f"out{suffix}"
    path.write_text("old")
    monkeypatch.setenv("CERTSORT_MAX_LITERALS", limit)
    with pytest.raises(BadInput, match=message) as refusal:
        write_formula(INSTANCE.with_target(1), path)
    assert "CERTSORT_MAX_LITERALS" in str(refusal.value) and path.read_text() == "old"
