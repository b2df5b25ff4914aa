"""Instances and outcomes: plain frozen data."""
