"""Files that are written whole and read with care, their digests, and checkpoints."""
