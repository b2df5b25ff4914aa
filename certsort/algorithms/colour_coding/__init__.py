"""The `colour-coding` method (Theorem 4.12). Start at templates.py."""
