"""Plans in users' own forms: reading one that a user brings, and the tables of one that we found. Start at given.py."""
