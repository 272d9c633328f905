"""Sizes past which a small file would cost too much to open."""

from mht_cli.errors import InputError

UNPACKED_BYTES = 500_000_000
"""Any file may unpack to this much, and a larger one to `UNPACKED_RATIO` times its own size."""
UNPACKED_RATIO = 200
MAX_SHEET_CELLS = 50_000_000
MAX_HTML_BYTES = 50_000_000
MAX_HTML_CELLS = 20_000_000


def check_unpacked(name: str, packed: int, unpacked: int) -> None:
    if unpacked > (limit := max(UNPACKED_BYTES, UNPACKED_RATIO * packed)):
        raise InputError(
            f"{name} unpacks to more than {limit // 10**6:,} MB, which is the limit for a file of its size.",
            "if it really holds that much, unpack it yourself; save a workbook as CSV.",
        )
