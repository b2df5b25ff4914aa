"""Proofs for people: the explanation, the picture and the page."""
