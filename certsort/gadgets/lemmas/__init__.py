"""Instances that are made of gadgets: each shape is solved and proved once. Start at composition.py."""
