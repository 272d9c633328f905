"""`mht bootstrap-mse`."""

from typing import Any

from mht_cli.cli.arguments import input_of, keywords
from mht_cli.cli.delivery import Delivery
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import MODEL, OUTPUT, RANDOM, SURVEY, File, option, takes

_OWN = (option("replicates", int, "K", "The number of replicates. Default: 1000."),)


@takes(SURVEY, MODEL, _OWN, RANDOM, OUTPUT)
def bootstrap_mse(file: File = None, **options: Any) -> None:
    """The estimates' mean squared error.

    It takes the fitted distributions for the true ones, so it leaves out what the efforts cannot determine. For an
    interval, use estimate. With --stratum or --psu, the sample's design is resampled.

    \b
    Example:
      mht bootstrap-mse survey.csv --class status --max-attempts 6 --replicates 2000 --seed 1
    """
    data = input_of(file)
    delivery = Delivery.take(options, data)
    from mht_cli.api import analyses

    with progress_bar("Replicates", delivery.quiet):
        result = analyses.bootstrap_mse(data, **keywords(options))
    delivery.deliver(result)
