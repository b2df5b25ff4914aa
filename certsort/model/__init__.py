"""Instances and outcomes: plain frozen data. Start at instance.py."""
