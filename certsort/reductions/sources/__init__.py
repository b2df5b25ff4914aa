"""The problems that a reduction starts from. Start at source_problem.py."""
