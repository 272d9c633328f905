"""Choosing among the sheets of a workbook, the tables of a web page, or the data sets of a SAS transport file."""

from collections.abc import Callable, Sequence

from mht_cli.errors import InputError
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.header import matching_columns, names_found
from mht_cli.wording import listed, quoted


def choose_part(
    name: str,
    noun: str,
    titles: Sequence[str],
    open_part: Callable[[int], Dataset | None],
    given: str | None,
    wanted: Sequence[str],
    hidden: Sequence[str] = (),
) -> Dataset:
    """The one given, or else the only visible one that has the wanted columns. An empty part opens as None."""
    if given is None:
        candidates = [at for at, title in enumerate(titles) if title not in hidden]
    else:
        candidates = [_position(titles, name, noun, given)]
    chosen, most, tied, refusal = None, -1, list[str](), None
    for at in candidates:
        try:
            dataset = open_part(at)
        except InputError as error:
            refusal = refusal or error
            continue
        if dataset and (found := names_found(dataset.header, wanted)) >= most:
            chosen, most, tied = dataset, found, [*(tied if found == most else ()), titles[at]]
    # A part that cannot be read does no harm where another has all that is wanted.
    if refusal and most < max(names_found(wanted, wanted), 1):
        raise refusal
    if chosen is None:
        what = name if given is None else f"{name}, {noun} {quoted(titles[candidates[0]])}"
        raise InputError(f"{what} is empty.", f"choose among {listed(titles)} with --sheet.")
    if len(tied) > 1:
        raise InputError(f"{name}: the data could be in any of the {noun}s {listed(tied)}.", "choose one with --sheet.")
    return chosen


def _position(titles: Sequence[str], name: str, noun: str, given: str) -> int:
    if matches := matching_columns(titles, given):
        return matches[0]
    if given.isdecimal() and 1 <= int(given) <= len(titles):
        return int(given) - 1
    raise InputError(
        f"{name} has no {noun} {quoted(given)}. The {noun}s are {listed(titles, 40)}.",
        "give --sheet one of these names, or a number from 1.",
    )
