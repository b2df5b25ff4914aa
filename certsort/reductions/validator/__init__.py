"""Does a reduction preserve answers? Evidence, outcomes, lemmas and mutants. Start at validation.py."""
