"""The simplex method's cut LP believes HiGHS only when that says optimal."""

import highspy
import pytest

import certsort
from certsort.engines import linear
from certsort.engines.progress import Bounds
from certsort.model.errors import SolverFailed
from certsort.proofs.certificates import certify

Status = highspy.HighsModelStatus
FAN = certsort.Instance.from_dict(
    {"problem": "md-spp", "commodities": [{"source": "a", "destination": end, "route": ["a", end]} for end in "bcd"]}
)


@pytest.mark.parametrize("status", [Status.kUnknown, Status.kSolveError, Status.kInfeasible, Status.kTimeLimit])
def test_any_other_status_is_a_failure(status, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda model: status)
    with pytest.raises(SolverFailed, match="HiGHS did not solve an LP"):
        next(filter(None, linear.bound(FAN, Bounds(2))))


def test_one_failure_is_cured_by_a_fresh_start(monkeypatch):
    real, statuses = highspy.Highs.getModelStatus, [Status.kUnknown]
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda model: statuses.pop() if statuses else real(model))
    found = next(filter(None, linear.bound(FAN, Bounds(2))))
    assert not statuses and certify(FAN, refutation=found)[1].lower == 3
