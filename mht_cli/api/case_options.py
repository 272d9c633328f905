"""The options of `cases`, checked before any file is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from mht_cli.api.checks import check_choice, flag, given_options
from mht_cli.api.options import Data, Names
from mht_cli.errors import UsageError
from mht_cli.limits import MAX_EFFORT
from mht_cli.reading.columns.times.order import ORDERS
from mht_cli.reading.files.options import FileOptions
from mht_cli.sampling.status import Status

JOIN_OVERRIDES = ("encoding", "delimiter", "sheet", "header_rows")
_CONFLICTS = (
    ("completed", ("wave", "time", "keep"), "the file then has one row for each case, and all its columns are kept"),
)
_NEEDS = {
    "completed": "contacts",
    "contacts": "completed",
    "uncalled": "join",
} | {f"join_{name}": "join" for name in ("id", "drop", *JOIN_OVERRIDES)}
_UNCALLED = [status.word for status in Status if status > Status.PARTIAL]


class CaseOptions(TypedDict, total=False):
    """Each is a flag of `mht cases`."""

    id: str | None
    outcome: str | None
    outcomes: "Data | Mapping[Any, str] | None"
    time: Names
    keep: Names
    drop: Names
    completed: str | None
    contacts: str | Sequence[object]
    wave: str | None
    date_order: Literal["dmy", "mdy", "ymd"] | None
    join: "Data | Sequence[Data] | None"
    uncalled: str | None
    join_id: Names
    """Like the other settings of the joined files: one for all, or one for each."""
    join_drop: Names
    join_encoding: Names
    join_delimiter: Names
    join_sheet: Names
    join_header_rows: int | Sequence[int]
    na_values: Names
    encoding: str | None
    delimiter: str | None
    sheet: str | None
    header_rows: int | None


@dataclass(frozen=True)
class Join:
    data: Data
    id: str
    drop: tuple[str, ...]
    options: FileOptions


def check_case_options(log: Data, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were set, with lists as tuples."""
    given = given_options(options, CaseOptions.__annotations__)
    _check_combination(given)
    for name in given.keys() & {"id", "outcome", "completed", "wave"}:
        if not isinstance(given[name], str):
            raise UsageError(f"{flag(name)} is a {type(given[name]).__name__}.", "give one column's name, as text.")
    for name, choices in (("date_order", ORDERS), ("uncalled", _UNCALLED)):
        if name in given:
            check_choice(name, given[name], choices)
    for name in given.keys() & {"time", "keep", "drop", "contacts"}:
        given[name] = _items(given[name])
        if not all(given[name]):
            raise UsageError(f"{flag(name)} has an empty item.", "separate the items with single commas.")
    if len(given.get("time", ())) > 2:
        raise UsageError("--time names more than two columns.", "name one, or a date and then a time of day.")
    if len(given.get("contacts", ())) > MAX_EFFORT:
        raise UsageError(f"--contacts has more than {MAX_EFFORT} items, which is the limit.", "give each contact once.")
    given["join"] = _joins(given)
    origins = [log, given.get("outcomes"), *(join.data for join in given["join"])]
    if sum(isinstance(origin, str) and origin == "-" for origin in origins) > 1:
        raise UsageError("only one file can come from standard input.", "name a file for the others.")
    return given


def _check_combination(given: Mapping[str, Any]) -> None:
    for name, others, reason in _CONFLICTS:
        for other in (other for other in others if name in given and other in given):
            raise UsageError(f"{flag(other)} cannot apply with {flag(name)}: {reason}.", "drop one of them.")
    for name, needed in _NEEDS.items():
        if name in given and needed not in given:
            raise UsageError(f"{flag(name)} cannot apply without {flag(needed)}.", "pass it, or drop them both.")
    if "drop" in given and not given.keys() & {"completed", "wave"}:
        raise UsageError("--drop cannot apply to a call log, which keeps only what --keep names.", "leave it out.")
    if "outcomes" in given and "outcome" not in given and given.keys() & {"completed", "wave"}:
        raise UsageError("--outcomes cannot apply without --outcome.", "name the column that holds the codes.")


def _several(given: Any) -> tuple[Any, ...]:
    is_list = isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1
    return tuple(given) if is_list else (given,)


def _items(given: Any) -> tuple[str, ...]:
    return tuple(part.strip() for each in _several(given) for part in str(each).split(","))


def _joins(given: Mapping[str, Any]) -> tuple[Join, ...]:
    files = _several(given.get("join", ()))
    settings = {}
    for name in ("id", "drop", *JOIN_OVERRIDES):
        values = _several(given.get(f"join_{name}"))
        if len(values) not in (1, len(files)):
            raise UsageError(
                f"{flag(f'join_{name}')} is given {len(values)} times, and --join {len(files)}.",
                'give it once for all the joined files, or once for each; "" leaves a file to the default.',
            )
        settings[name] = values * len(files) if len(values) == 1 else values
    ids, drops = settings.pop("id"), [_items(each or ()) for each in settings.pop("drop")]
    return tuple(
        Join(file, ids[at] or given.get("id", "id"), drops[at], FileOptions(**_set(settings, at)))
        for at, file in enumerate(files)
    )


def _set(settings: Mapping[str, Sequence[Any]], at: int) -> dict[str, Any]:
    return {name: values[at] for name, values in settings.items() if values[at]}
