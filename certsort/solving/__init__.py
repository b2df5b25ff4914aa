"""`solve` and `decide`: run a method, keep its best bounds, and have the checker verify them. Start at api.py."""
