"""Searches that yield plans. Start at weighting.py."""
