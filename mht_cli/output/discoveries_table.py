"""Discoveries as a table for the terminal."""

from collections.abc import Iterator, Sequence

from mht_cli.deconvolution.results import Range
from mht_cli.output.terminal import Block, table
from mht_cli.wording import counted, p_text
from mht_cli.z_scores.results import Discoveries


def discoveries_blocks(found: Discoveries, caveats: Sequence[str]) -> Iterator[Block]:
    chosen = "" if found.target_fdr is None else f", the least threshold for a rate of {found.target_fdr:g}"
    yield f"{found.selected:,} of {counted(found.scores, 'score')} {_past(found, found.threshold)}{chosen}"
    if found.false_discovery_rate is None:
        return
    rows = [
        _row("plain sum of scores", found.sum_of_scores, None, 1),
        _row("total signal", found.total_signal, found.total_signal_interval, 1),
        _row("true discoveries", found.true_discoveries, found.true_discoveries_interval, 0),
        _row("false discovery rate", found.false_discovery_rate, found.false_discovery_rate_interval, 3),
    ]
    headings = ["", "estimate"] + ([] if found.level is None else [f"{100 * found.level:g}% interval"])
    yield ""
    yield from table("", headings, (row[: len(headings)] for row in rows))
    true = f"above {found.effect:g} in the direction of its score" if found.tail == "both" else None
    yield f"A true discovery has an effect {true or _past(found, found.effect)}."
    if (other := found.benjamini_hochberg) and found.target_fdr is None:
        yield f"Benjamini-Hochberg gives this threshold a rate of {other.false_discovery_rate:.3f}, for effects of 0."
    elif other:
        yield f"Benjamini-Hochberg selects {counted(other.selected, 'score')} at this rate, for effects of 0."
    if test := found.fit_test:
        yield f"Fit: {test}, p {p_text(test.p_value)}."
    yield ""
    yield from caveats


def _past(found: Discoveries, distance: float) -> str:
    if found.tail == "both":
        return f"more than {distance:g} from 0"
    return f"above {distance:g}" if found.tail == "upper" else f"below {-distance:zg}"


def _row(name: str, estimate: float, interval: Range | None, decimals: int) -> list[str]:
    ends = " to ".join(f"{end:z,.{decimals}f}" for end in interval or ())
    return [name, f"{estimate:z,.{decimals}f}", ends]
