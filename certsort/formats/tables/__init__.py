"""Text tables and workbooks, and the commodities and capacities in them. Start at table.py, then routes.py."""
