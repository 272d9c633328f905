"""`mht fit`."""

from typing import Any

from mht_cli.cli.arguments import input_of, keywords
from mht_cli.cli.delivery import Delivery
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import JOBS, OUTPUT, SURVEY, File, takes


@takes(SURVEY, JOBS, OUTPUT)
def fit(file: File = None, **options: Any) -> None:
    """The fitted distributions of response probability. Their JSON is the model file.

    \b
    Example:
      mht fit fourth_waves.csv --class status --waves 4 -o model.json
    """
    data = input_of(file)
    delivery = Delivery.take(options, data)
    from mht_cli.api import analyses

    with progress_bar("Fitting", delivery.quiet):
        result = analyses.fit(data, **keywords(options))
    delivery.deliver(result)
