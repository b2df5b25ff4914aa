"""Formula files: DIMACS in, and an instance's encodings out. Start at dimacs.py or encoded.py."""
