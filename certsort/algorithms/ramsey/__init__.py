"""The `ramsey` method (Theorem 4.10). Start at marking.py."""
