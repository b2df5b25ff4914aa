"""The paper's four constructions, and the step into (2,2) form. Start at sat_to_rspp_pl.py."""
