"""Plans and refutations, written out in the form that the checker reads. Start at certificates.py."""
