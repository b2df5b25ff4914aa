"""Routes that take several rows each: scan logs and legs, with their numbers and times. Start at row_groups.py."""
