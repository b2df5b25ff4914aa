"""Drivers of CaDiCaL, Z3 and HiGHS, presolve and plan search. Nothing here is trusted."""
