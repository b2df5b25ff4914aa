"""Refutations of a few commodities in a large network, by way of a small one. Start at refining.py."""
