import pytest

from mht_cli import report
from tests.fieldwork.response.surveys import DESIGN
from tests.fieldwork.response.surveys import survey as respondents_and_list
from tests.output.report.pages import ODD_LABELS, Page, page_of, survey


@pytest.fixture(scope="session")
def odd_page():
    """Awkward text in every place that takes a user's, with wide numbers beside it."""
    labels = [*ODD_LABELS, "bell\x07\u202e\uffff", "W" * 300 + "1"]
    frame = survey({label: [9000 - 500 * code, 3000, 1500] for code, label in enumerate(labels)})
    frame["<u>area</u>"] = ODD_LABELS[1]
    return page_of(frame, domains="<u>area</u>", title="</title><i>T</i>", population_size=3e8)


@pytest.fixture(scope="session")
def odd_analysis():
    """The same for a nonresponse bias analysis."""
    frame = respondents_and_list().replace(dict(zip(("city", "rural", "town"), ODD_LABELS, strict=True)))
    frame = frame.replace({"yes": ODD_LABELS[0], "no": "W" * 300}).assign(income=lambda each: -1e3 * each.income)
    frame = frame.rename(columns={"area": "<u>area</u>", "vote": "<i>vote</i>"})
    asked = {"frame": "<u>area</u>", "questions": "<i>vote</i>", "numbers": "income", "max_attempts": 4}
    return Page(report(frame, **asked, **DESIGN).html)
