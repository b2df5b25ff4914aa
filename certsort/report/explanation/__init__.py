"""Why a target is impossible, in words, from a proof that is first made small. Start at text.py."""
