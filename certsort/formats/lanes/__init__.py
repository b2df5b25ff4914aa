"""Reading a plan that a user brings: a table, a graph, JSON or Python's own values. Start at given.py."""
