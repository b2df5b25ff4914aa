"""Resolution proofs put together from small lemmas, each shape proved once. Start at stitching.py."""
