"""The `treewidth` method (Theorem 5.1). Start at dynamic_program.py."""
