"""Remake docs/report.png, the top of a report on the sample data: python -m scripts.report_picture"""

import tempfile
from pathlib import Path

from PIL import Image

from mht_cli import cases, report
from scripts.browser import browse

ROOT = Path(__file__).parent.parent
DATA = ROOT / "sample_data"
OPTIONS = {
    "status": "status",
    "max_attempts": 6,
    "weight": "weight",
    "stratum": "region",
    "psu": "psu",
    "frame": "area,sex,age_group,tenure",
    "questions": "employment,health,volunteers",
    "numbers": "income",
}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        listed, page, shot = (Path(folder, name) for name in ("cases.csv", "report.html", "report.png"))
        cases(DATA / "calls.csv", time="time", join=[DATA / "interviews.csv", DATA / "frame.csv"]).save(listed)
        report(listed, title="A synthetic survey: nonresponse bias analysis", **OPTIONS).save(page)
        browse(page, f"--screenshot={shot}", "--window-size=820,1172", "--hide-scrollbars")
        with Image.open(shot) as picture:
            picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(ROOT / "docs/report.png", optimize=True)


if __name__ == "__main__":
    main()
