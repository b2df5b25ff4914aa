"""CNF, SMT-LIB and OPB encodings of the sortation problems, as pure functions of plain data.

Each takes a valid instance in its JSON form, as `Instance.to_dict` gives it, and does not validate it again.

>>> formula = to_cnf({"problem": "md-rspp", "edges": [["a", "b"]], "target": 1,
...                   "commodities": [{"source": "a", "destination": "b"}]})
>>> list(formula.lanes.values())
[('a', 'b')]
"""

from .cnf import to_cnf
from .formula import Formula, TooLarge
from .opb import to_opb
from .smtlib import to_smtlib

__all__ = ["Formula", "TooLarge", "to_cnf", "to_opb", "to_smtlib"]
