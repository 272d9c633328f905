"""Sizes past which a file is refused, beside those of `mht_cli.limits`."""

MAX_LINE_BYTES = 2**20
MAX_COLUMNS = 50_000
MAX_ROWS_TO_HEADER = 100
MAX_PSUS = 500_000
MAX_TALLY_ENTRIES = 2_000_000
MAX_WEIGHT = 1e50
"""With its reciprocal, keeps sums of squared weights finite and above zero."""
MAX_NUMBER = 1e50

MAX_ANSWER_COLUMNS = 1_000
"""Questions, numbers and ratios together."""
MAX_LEVELS = 500
"""Of one question, frame variable, margin or domain of a questionnaire."""
MAX_ANSWER_LEVELS = 3_000
"""Over all questions. One weight must meet a prediction for each."""
MAX_FRAME_LEVELS = 1_000
"""Over the frame and the margins."""
MAX_REPLICATE_COLUMNS = 2_000
MAX_ROSTER_ROWS = 5_000_000
MAX_ROSTER_BYTES = 2**30
"""What the values of a questionnaire may take: 1 or 2 bytes a category, and 8 a number or a replicate weight."""
