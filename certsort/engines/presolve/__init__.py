"""Presolve and abstraction: refuting a large network by way of a small one. Start at refining.py."""
