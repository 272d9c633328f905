"""Sizes past which input is refused. Each is well above real use, and keeps a mistake from filling memory."""

MAX_CLASSES = 5_000
MAX_CELLS = 20_000
MAX_GROUPS = 5_000
MAX_EFFORT = 200
MAX_GRID_POINTS = 1_000
MAX_REPLICATES = 1_000_000
MAX_UNITS = 10**12
MAX_POPULATION = 10**15

MAX_FIT_ENTRIES = 20_000_000
"""Cells by (efforts + margins) by grid points, which the memory of a fit grows with."""
MAX_GRID_WORK = 200_000_000
"""Cells by the square of the grid points."""
MAX_TIED_WORK = 500_000_000
"""Where a list size or margins tie the cells: cells by grid points by efforts by the fewer of those two."""
MAX_DOMAIN_SHARES = 100_000
MAX_TIED_DOMAIN_WORK = 200_000
MAX_ERROR_WORK = 3_000_000_000
"""A group's figures by all the respondents."""
MAX_FIGURES = 500_000
"""Of a questionnaire, over its groups and domains."""
