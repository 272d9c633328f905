import pytest

from tests.output.report.pages import ODD_LABELS, page_of, survey


@pytest.fixture(scope="session")
def odd_page():
    """Awkward text in every place that takes a user's, with wide numbers beside it."""
    labels = [*ODD_LABELS, "bell\x07\u202e\uffff", "W" * 300 + "1"]
    frame = survey({label: [9000 - 500 * code, 3000, 1500] for code, label in enumerate(labels)})
    frame["<u>area</u>"] = ODD_LABELS[1]
    return page_of(frame, domains="<u>area</u>", title="</title><i>T</i>", population_size=3e8)
