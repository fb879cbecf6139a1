"""Short packets: a binary encoder on a frame of some steps, tail-biting or with a tail, and behind a CRC."""
