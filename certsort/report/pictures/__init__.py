"""The network with its plan, as SVG. Start at drawing.py."""
