"""Searches that yield refutations. Start at pdhg.py."""
