"""Other people's plans, models and proofs in, and our resolution proofs out. Start at certifying.py."""
