"""Remake docs/report.png, the top of a report on the sample data: python -m scripts.report_picture"""

import tempfile
from pathlib import Path

from PIL import Image

from mht_cli.api.report import report
from scripts.browser import browse

ROOT = Path(__file__).parent.parent


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        page, shot = Path(folder, "report.html"), Path(folder, "report.png")
        report(ROOT / "sample_data/respondents.csv", max_attempts=4, list_size=12_000).save(page)
        browse(page, f"--screenshot={shot}", "--window-size=820,1056", "--hide-scrollbars")
        with Image.open(shot) as picture:
            picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(ROOT / "docs/report.png", optimize=True)


if __name__ == "__main__":
    main()
