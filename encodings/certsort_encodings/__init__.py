"""CNF, SMT-LIB and OPB encodings of the sortation problems, as pure functions of plain data."""
