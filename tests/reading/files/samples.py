"""Small synthetic files, and their columns as the reader gives them."""

import io
import zipfile
from pathlib import Path

import pandas as pd
import pyreadstat

from mht_cli.reading.files.dataset import Request, Use
from tests.reading.helpers import opened

FIXTURES = Path(__file__).parents[2] / "fixtures" / "files"
WORKED = {
    **{("employed", effort): n for effort, n in enumerate([20, 16, 13, 11], 1)},
    **{("inactive", effort): n for effort, n in enumerate([28, 8, 3, 1], 1)},
}
"""The counts in merged_class, three_header_rows and the data set JAN."""


def statistical(folder, ending, columns, **settings):
    path = folder / f"survey.{ending}"
    writer = getattr(pyreadstat, "write_xport" if ending == "xpt" else f"write_{ending}")
    writer(pd.DataFrame(columns), str(path), **settings)
    return path


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def texts(content, name, use=Use.LABEL, **options):
    with opened(content, **options) as source:
        dataset = source.dataset([name])
        batches = dataset.batches([Request(dataset.header.index(name), use)])
        return [text for batch in batches for text in batch.arrays[0].to_pylist()]
