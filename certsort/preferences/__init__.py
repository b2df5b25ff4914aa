"""Choosing among the plans of one target: few sorts, few lanes, or few changes. Start at choosing.py."""
