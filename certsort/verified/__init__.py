"""The checker's rules in Coq, proved sound, and the program that is extracted from them. Start at Definitions.v.

Checker.v has the theorem. rules/ and steps/ have a file for each rule, and library/ has what they share. driver.ml
reads JSON for the program, building.py compiles it, and running.py calls it. reductions/ has the proofs of the
reductions, which Theorems.v states, and a program of its own.
"""
