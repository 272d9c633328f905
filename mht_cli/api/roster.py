"""Open a survey row by row, as its options describe it, for the commands that use many columns at once."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from mht_cli.api.checks import check_roster_options, names
from mht_cli.api.margins import match_margins
from mht_cli.api.options import Data, RosterOptions
from mht_cli.api.side_files import file_options, plain_settings, read_side_files, sample_columns
from mht_cli.errors import NoSolutionError, UsageError
from mht_cli.labels import label_key
from mht_cli.notice import Notice
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.source import Source, open_source
from mht_cli.reading.roster.columns import RosterColumns
from mht_cli.reading.roster.reading import RosterReading, read_roster
from mht_cli.reading.sample.listing import largest_list
from mht_cli.sampling.design import SinglePsu
from mht_cli.sampling.margins import Margin
from mht_cli.sampling.roster import Roster
from mht_cli.variables.codebook import Codebook

_LISTS = ("questions", "numbers", "ratios", "frame", "frame_numbers", "domains", "replicate_weights")


@dataclass(frozen=True)
class OpenRoster:
    source: Source
    dataset: Dataset
    """`Roster.row` counts the rows that it yields."""
    roster: Roster
    codebooks: Mapping[str, Codebook]
    """Of every column that was read, by its name in the roster."""
    margins: tuple[Margin, ...]
    """Spelled as the roster's covariates spell them."""
    list_size: int | None
    """Without the units that were left out for a missing value."""
    population_size: float | None
    single_psu: SinglePsu
    given_eligibility: float | None
    rows: int
    dropped: int
    over_max: int
    warnings: tuple[Notice, ...]
    notes: tuple[str, ...]
    settings: Mapping[str, Any]
    other_inputs: Mapping[str, Any]

    def record(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """What was read and how, for JSON. `settings` are the command's own."""
        return {
            "rows": self.rows,
            "dropped": self.dropped,
            "over_max": self.over_max,
            "seed": settings.get("seed"),
            "settings": {**self.settings, **settings},
            "input": self.source.provenance(),
            **self.other_inputs,
        }


@contextmanager
def open_roster(data: Data, options: RosterOptions) -> Iterator[OpenRoster]:
    """Efforts and answers are optional here: a command refuses what it cannot do without."""
    given = check_roster_options(options)
    side, reading_options = read_side_files(data, given), file_options(given)
    columns = RosterColumns(
        **sample_columns(given, side),
        **{role: names(given.get(role)) for role in _LISTS},  # type: ignore[arg-type]
        **{name: given[name] for name in ("id_column", "replicate_type", "fay") if name in given},
        replicate_scales=tuple(given.get("replicate_scale", ())),
    )
    with open_source(data, reading_options) as source:
        reading = read_roster(source, columns)
        roster = reading.roster
        _check_roles(reading.columns)
        matched = match_margins(side.margins, roster.covariates, reading.codebooks, reading_options.exact_labels)
        sampled = given.get("list_size") or largest_list(roster.groups, roster.units * roster.eligible)
        population_size, notes = matched.population(given.get("population_size"), sampled, bool(roster.groups))
        _check_population(population_size, sampled)
        if "list_size" in given and reading.dropped:
            notes.insert(0, "Those left out were taken off the list size too.")
        spelled = {role: list(each) for role in _LISTS if (each := getattr(reading.columns, role))}
        yield OpenRoster(
            source=source,
            dataset=reading.dataset,
            roster=roster,
            codebooks=reading.codebooks,
            margins=matched.margins,
            list_size=_list_size(given.get("list_size"), reading),
            population_size=population_size,
            single_psu=given.get("single_psu", "error"),
            given_eligibility=given.get("eligibility"),
            rows=reading.rows,
            dropped=reading.dropped,
            over_max=reading.over_max,
            warnings=(*reading.warnings, *side.warnings),
            notes=(*reading.notes, *side.notes, *notes),
            settings=plain_settings(given) | spelled | {"known_shares": [str(each) for each in matched.margins]},
            other_inputs=side.provenance,
        )


def _check_roles(columns: RosterColumns) -> None:
    groups = set(map(label_key, columns.groups))
    if both := [name for name in columns.covariates if label_key(name) in groups]:
        raise UsageError(
            f"{both[0]} is given for --by and has margins, which no one group could meet.",
            "give it as --domain, or leave its margins out.",
        )


def _list_size(given: int | None, reading: RosterReading) -> int | None:
    if given is None:
        return None
    if given < (in_file := reading.roster.units.sum() + reading.dropped):
        raise NoSolutionError(
            f"the list size {given:,} cannot be met: the file holds {in_file:,.0f} people.",
            "--list-size is the whole issued sample, respondents included.",
        )
    return given - reading.dropped


def _check_population(size: float | None, sampled: float) -> None:
    if size is not None and size < sampled - 0.5:
        raise UsageError(
            f"the population size {size:,.0f} is less than the sample of {sampled:,.0f}.",
            "give the number of units in the population, not in thousands.",
        )
