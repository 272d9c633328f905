"""The seed of a run that names none."""

import secrets


def draw_seed() -> int:
    return secrets.randbits(32)
