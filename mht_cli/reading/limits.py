"""Sizes past which a file is refused, beside those of `model.limits`."""

MAX_LINE_BYTES = 2**20
MAX_COLUMNS = 50_000
MAX_ROWS_TO_HEADER = 100
MAX_PSUS = 500_000
MAX_TALLY_ENTRIES = 2_000_000
MAX_WEIGHT = 1e50
"""With its reciprocal, keeps sums of squared weights finite and above zero."""
