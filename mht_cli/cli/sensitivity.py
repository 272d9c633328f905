"""`mht sensitivity`."""

from typing import Any

from mht_cli.cli.arguments import input_of, keywords
from mht_cli.cli.delivery import Delivery
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import JOBS, MODEL, OUTPUT, SURVEY, File, option, takes

_OWN = (
    option("floors", list[float], "P", "A grid floor to try. Repeatable. Default: 0.02 to 0.3.", "--floor"),
    option("cuts", list[int], "K", "Cut fieldwork at K attempts. Repeatable. Default: from 2 up.", "--cut"),
)


@takes(SURVEY, MODEL, _OWN, JOBS, OUTPUT)
def sensitivity(file: File = None, **options: Any) -> None:
    """How the estimates move with the grid's floor, the method and the attempts used.

    Each cut is also a back-test: how well would the first attempts have predicted the shares among all respondents?

    \b
    Example:
      mht sensitivity survey.csv --class status --max-attempts 6
    """
    data = input_of(file)
    delivery = Delivery.take(options, data)
    from mht_cli.api import analyses

    with progress_bar("Refitting", delivery.quiet):
        result = analyses.sensitivity(data, **keywords(options))
    delivery.deliver(result)
