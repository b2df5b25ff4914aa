"""The network with its routes or its plan, as SVG, DOT and TikZ. Start at drawing.py."""
