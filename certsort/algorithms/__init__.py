"""The algorithms of Ganian, Hoang and Wietheger. None of them imports a solver. Start at catalogue.py."""
