"""The general searches for plans and refutations. Nothing here is trusted. Start at methods/auto.py.

The files here serve both bounds; progress.py says what a search reads and what it yields.
"""

from certsort.engines import compiled

compiled.load()
