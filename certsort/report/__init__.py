"""Proofs for people: the explanation, the picture and the page. Start at contents.py, which all three show."""
