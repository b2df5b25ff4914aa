"""The method under test: how it is run and stopped, and what it said. Start at kinds.py."""
