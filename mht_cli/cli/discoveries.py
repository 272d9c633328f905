"""`mht discoveries`."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from mht_cli.cli.arguments import input_of, keywords, take_level
from mht_cli.cli.delivery import Delivery, Views
from mht_cli.cli.messages import progress_bar
from mht_cli.cli.options import INTERVAL, OUTPUT, READING, File, option, takes

if TYPE_CHECKING:
    from mht_cli.output.terminal import Block

_SELECTION = (
    option("score", str, "COL", "The z-scores. Default: the only column, or the one named score or z."),
    option("threshold", float, "T", "Select the scores more than T from 0."),
    option("target_fdr", float, "Q", "Choose the least threshold whose false discovery rate is at most Q."),
    option("effect", float, "C", "A true discovery has an effect more than C from 0. Default: 0."),
    option("tail", str, "upper|lower|both", "The side of 0 to select from. Default: upper."),
    option("holds", str, "all|selected", "Whether the file holds all scores or only selected ones. Default: detected."),
)
_READING = tuple(each for each in READING if each.name != "exact_labels")


@takes(_SELECTION, _READING, INTERVAL, OUTPUT)
def discoveries(file: File = None, **options: Any) -> None:
    """Total signal and false discovery rate among scores above a threshold.

    \b
    Examples:
      mht discoveries scores.csv --score z --threshold 2
      mht discoveries scores.csv --target-fdr 0.1 --tail both --effect 1
    """
    data = input_of(file)
    delivery, level = Delivery.take(options, data), take_level(options)
    from mht_cli.api import discoveries as api
    from mht_cli.output.discoveries_rows import discoveries_rows

    with progress_bar("Estimating", delivery.quiet):
        result = api.discoveries(data, level=level, **keywords(options))

    def tables() -> Iterable["Block"]:
        from mht_cli.output.discoveries_table import discoveries_blocks

        return discoveries_blocks(result.summary, result.caveats)

    delivery.show(Views(result.to_dict, lambda: discoveries_rows(result.summary), tables))
    delivery.finish(result.summary.warnings, [*result.notes, *(result.caveats if delivery.format == "csv" else ())])
