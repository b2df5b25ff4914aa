"""The methods `auto`, `sat`, `smt` and `exhaustive`, and the prover of a method's NO. Start at auto.py."""
