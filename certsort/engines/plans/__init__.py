"""Searches that yield plans. Start at rerouting.py."""
