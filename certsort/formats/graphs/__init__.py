"""Networks as graph files and networkx graphs. Start at networks.py."""
