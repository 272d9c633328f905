import pytest

from mht_cli import response
from tests.fieldwork.response.surveys import DESIGN, FRAME, SURVEY


@pytest.fixture(scope="session")
def analysed():
    return response(SURVEY, questions="vote", numbers="income", max_attempts=4, **DESIGN, **FRAME).summary
