"""Searches that yield refutations. Start at cut_program.py."""
