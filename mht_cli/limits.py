"""Sizes past which input is refused. Each is well above real use, and keeps a mistake from filling memory."""

MAX_CLASSES = 5_000
MAX_CELLS = 20_000
MAX_GROUPS = 5_000
MAX_EFFORT = 200
MAX_GRID_POINTS = 1_000
MAX_REPLICATES = 1_000_000
MAX_UNITS = 10**12
MAX_POPULATION = 10**15
