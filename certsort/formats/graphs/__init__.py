"""Networks as tables of edges, graph files and networkx graphs. Start at networks.py."""
