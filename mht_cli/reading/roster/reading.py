"""A questionnaire's rows in, its roster out."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from mht_cli.arrays import Floats, Ints
from mht_cli.notice import Notice
from mht_cli.reading.columns.column import ColumnSet
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.source import Source
from mht_cli.reading.roster.columns import RosterColumns
from mht_cli.reading.roster.gathering import Gathering
from mht_cli.reading.roster.replicates import file_replicates
from mht_cli.reading.roster.unanswered import unanswered_warnings
from mht_cli.reading.roster.variables import Variables
from mht_cli.reading.sample import listing
from mht_cli.sampling.roster import Efforts, Roster
from mht_cli.variables.codebook import Codebook
from mht_cli.wording import counted


@dataclass(frozen=True)
class RosterReading:
    roster: Roster
    dataset: Dataset
    columns: RosterColumns
    """With the patterns spelled out."""
    rows: int
    """Data rows read."""
    dropped: int
    """Units left out for a missing value."""
    over_max: int
    warnings: tuple[Notice, ...]
    notes: tuple[str, ...]
    codebooks: Mapping[str, Codebook]
    """Of every column that was read, by its name in the roster."""
    decimal: str


def read_roster(source: Source, columns: RosterColumns) -> RosterReading:
    dataset = source.dataset(columns.names())
    columns = columns.spelled_out(dataset)
    gathered = Gathering(ColumnSet(dataset, source.options), columns)
    gathered.run()
    sample = gathered.sample
    roster = _sample(gathered, columns)
    sample.check_units(roster.units.sum())
    variables = Variables(gathered, roster, columns)
    roster, replicate_notes = _with_replicates(variables.added(), gathered, columns)
    roster, list_notes = _on_the_list(roster, gathered, columns)
    answer = next(iter((*columns.questions, *columns.numbers)), "COLUMN")
    return RosterReading(
        roster=roster,
        dataset=dataset,
        columns=columns,
        rows=sample.rows,
        dropped=sample.blanks.dropped.total(),
        over_max=int(sample.participation.over_max),
        warnings=(*dataset.warnings(), *variables.warnings(), *sample.warnings(answer), *unanswered_warnings(roster)),
        notes=tuple(dict.fromkeys([*sample.notes(), *list_notes, *variables.notes, *replicate_notes])),
        codebooks={column.name: column.codebook for column in gathered.wanted.members},
        decimal=sample.decimal_mark,
    )


def _sample(gathered: Gathering, columns: RosterColumns) -> Roster:
    """Without its variables. A weight that is not known is still 0."""
    efforts, row = None, gathered.take("row")
    if columns.kind and columns.max_effort:
        presence = gathered.take("presence") if columns.wave_columns else None
        values = gathered.take("effort").astype(np.int64)
        efforts = Efforts("panel" if columns.kind == "panel" else "attempts", columns.max_effort, values, presence)
    return Roster(
        row=row,
        responded=gathered.take("responded"),
        units=gathered.take("units"),
        weight=gathered.take("weight"),
        whole_list=columns.whole_list,
        weighted=bool(columns.weight),
        efforts=efforts,
        status=gathered.take("status").astype(np.int64) if columns.status else None,
        ids=gathered.ids.numbers()[row] if gathered.ids else None,
    )


def _with_replicates(roster: Roster, gathered: Gathering, columns: RosterColumns) -> tuple[Roster, list[str]]:
    if not gathered.replicates:
        return roster, []
    weights = np.empty((len(roster), len(gathered.replicates)), order="F")
    for replicate, column in enumerate(gathered.replicates):
        weights[:, replicate] = gathered.take(column)
    strata = roster.strata.codes if roster.strata else None
    replicates, notes = file_replicates(weights, roster.weight, strata, columns)
    return replace(roster, replicates=replicates), notes


def _on_the_list(roster: Roster, gathered: Gathering, columns: RosterColumns) -> tuple[Roster, list[str]]:
    """With the weights that must be assumed, and the eligibility of the unknown cases."""
    group = listing.group_numbers(roster.groups, len(roster))
    if not roster.weight.all():
        for weights in roster.replicates.weights.T if roster.replicates else ():
            weights[:] = _assumed(weights, roster, group)
        roster = replace(roster, weight=_assumed(roster.weight, roster, group))
    if roster.status is None:
        return roster, []
    shares = listing.eligible_shares(roster.status, roster.units, group, columns.eligibility)
    notes = listing.eligibility_notes(roster.status, roster.units, shares, columns.eligibility is not None)
    roster = replace(roster, eligibility=shares if np.ptp(shares) else float(shares[0]))
    if (unplaced := gathered.take("unplaced")).any():
        cases = counted(roster.units[unplaced].sum(), "ineligible case")
        notes.append(f"Left out of the counts {cases} with a blank in the design.")
        roster = roster.take(~unplaced)
    return roster, notes


def _assumed(weights: Floats, roster: Roster, group: Ints) -> Floats:
    means = listing.group_means(weights * roster.units, roster.units, roster.responded, group)
    return np.where(roster.weight > 0, weights, means)
