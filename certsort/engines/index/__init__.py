"""The one index of an instance that the searches share: which lanes each commodity may take. Start at corridors.py."""
