"""Users' files, in and out. Start at instances.py for reading, and at plans.py or canonical.py for writing."""
