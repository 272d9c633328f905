"""`mht estimate`."""

from typing import Any

from mht_cli.cli.arguments import input_of, keywords, take_level
from mht_cli.cli.delivery import Delivery
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import DOMAINS, INTERVAL, JOBS, MODEL, OUTPUT, SURVEY, File, takes


@takes(SURVEY, MODEL, DOMAINS, INTERVAL, JOBS, OUTPUT)
def estimate(file: File = None, **options: Any) -> None:
    """One question's shares corrected for nonresponse, beside the naive ones.

    For several questions, or where anything is known about the nonrespondents, use tabulate: on real surveys it comes
    nearer the truth. Here, the method pooled is the steadiest, and moments, the default, is the published one.

    \b
    Examples:
      mht estimate survey.csv --class status --max-attempts 6 --list-size 5000 --method pooled
      mht estimate june.csv --class status --model model.json -o june.json
    """
    data = input_of(file)
    delivery, level = Delivery.take(options, data), take_level(options)
    from mht_cli.api import analyses

    with progress_bar("Estimating", delivery.quiet):
        result = analyses.estimate(data, level=level, **keywords(options))
    delivery.deliver(result)
