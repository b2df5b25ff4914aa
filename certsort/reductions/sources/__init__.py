"""The problems that a reduction starts from. Start at problem.py; source_problem.py is for a user's own."""
