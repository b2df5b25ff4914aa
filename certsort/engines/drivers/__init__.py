"""The solvers' libraries, with nothing about sortation. Start at cadical.py."""
