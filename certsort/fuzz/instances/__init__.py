"""Where instances come from: random shapes, mutation, a user's generator, or all of them up to a size. No solver.

Start at `shapes`.
"""
