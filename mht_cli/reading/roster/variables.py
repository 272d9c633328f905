"""From gathered columns to a roster's variables, with what a blank means in each role."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from mht_cli.arrays import Bools
from mht_cli.errors import InputError
from mht_cli.notice import Notice
from mht_cli.reading.columns.label import LabelColumn
from mht_cli.reading.columns.level_names import LevelNames, in_code_order
from mht_cli.reading.columns.measure import MeasureColumn
from mht_cli.reading.columns.totals import refuse_sum_at_end, summing_levels
from mht_cli.reading.limits import MAX_FRAME_LEVELS
from mht_cli.reading.roster.columns import RosterColumns
from mht_cli.reading.roster.gathering import Gathering
from mht_cli.reading.roster.ratios import Side, indicator, on_one_base
from mht_cli.sampling.factor import NOT_RECORDED, Factor
from mht_cli.sampling.roster import Measure, Roster
from mht_cli.sampling.status import Status
from mht_cli.wording import counted, listed

BLANK_LEVEL = "(blank)"


class Variables:
    def __init__(self, gathered: Gathering, sample: Roster, columns: RosterColumns) -> None:
        self.notes: list[str] = []
        self._gathered = gathered
        self._sample = sample
        self._by_pattern = columns.by_pattern
        self._has_counts = bool(columns.count)
        self._file_name = gathered.wanted.dataset.name
        self._warnings: dict[str, dict[str, Notice]] = {}
        self._factor, self._measure = cache(self._make_factor), cache(self._make_measure)
        self._listed = np.ones(len(sample), np.bool_) if sample.status is None else sample.status != Status.INELIGIBLE

    def added(self) -> Roster:
        gathered = self._gathered
        questions, numbers = map(self._factor, gathered.questions), map(self._measure, gathered.numbers)
        design = {flag: tuple(self._design(flag)) for flag in ("--by", "--stratum", "--psu")}
        roster = replace(
            self._sample,
            questions=tuple(each for each in questions if self._is_answered(each.name, bool(each.levels))),
            numbers=tuple(each for each in numbers if self._is_answered(each.name, not np.isnan(each.values).all())),
            ratios=tuple(on_one_base(text, *map(self._side, sides)) for text, sides in gathered.ratios.items()),
            frame=tuple(map(self._frame_factor, gathered.frame)),
            frame_numbers=tuple(map(self._frame_measure, gathered.frame_numbers)),
            covariates=tuple(map(self._factor, gathered.covariates)),
            domains=tuple(map(self._factor, gathered.domains)),
            groups=design["--by"],
            strata=next(iter(design["--stratum"]), None),
            psus=next(iter(design["--psu"]), None),
        )
        if (asked := [*gathered.questions, *gathered.numbers]) and not (roster.questions or roster.numbers):
            raise InputError(
                f"{self._file_name}: {asked[0].name} is blank for every respondent.",
                "name another column, or check --na-values.",
            )
        self._check_levels([*roster.frame, *roster.covariates])
        return roster

    def warnings(self) -> Iterator[Notice]:
        """One for each cause, however many columns share it."""
        for code, by_column in self._warnings.items():
            first, *others = by_column
            also = f" The same goes for {listed(others, 8)}." if others else ""
            yield Notice(code, by_column[first].message + also)

    def _warn(self, column: str, notices: Sequence[Notice]) -> None:
        for notice in notices:
            self._warnings.setdefault(notice.code, {}).setdefault(column, notice)

    def _make_factor(self, column: LabelColumn) -> Factor:
        """Where only respondents need a value, a label that none of them has counts as a blank."""
        sample = self._sample
        units = sample.units * sample.responded if column.role.of_respondents else sample.units
        factor, notices = column.vocabulary.factor(self._gathered.take(column), units)
        if self._has_counts and column.role.of_respondents:
            effort = sample.efforts.values if sample.efforts else np.zeros(len(sample), np.int64)
            notices += summing_levels(self._file_name, factor, units, effort)
        self._warn(column.name, notices)
        # Strata keep the order in which --single-psu collapse pairs them in every command.
        factor = factor if column.flag in ("--stratum", "--psu") else in_code_order(factor, column.codebook)
        return factor if column.flag == "--question" else replace(factor, codes=factor.codes.astype(np.int64))

    def _make_measure(self, column: MeasureColumn) -> Measure:
        values, notes = column.without_codes(self._gathered.take(column), self._sample.units)
        self.notes += notes
        refuse_sum_at_end(self._file_name, column.name, values)
        self._warn(column.name, list(column.warnings(values)))
        return Measure(column.name, values)

    def _design(self, flag: str) -> Iterator[Factor]:
        return (self._factor(column) for column in self._gathered.design if column.flag == flag)

    def _is_answered(self, name: str, has_values: bool) -> bool:
        if not has_values and name in self._by_pattern:
            self.notes.append(f"Skipped {name}, which is blank for every respondent.")
        elif not has_values:
            message = f"{name} is blank for every respondent, and was skipped. Leave it out, or check --na-values."
            self._warn(name, [Notice("blank_column", message)])
        return has_values

    def _side(self, side: Side) -> Measure:
        column = self._gathered.sides[side]
        if isinstance(column, MeasureColumn):
            return self._measure(column)
        factor = self._factor(column)
        names = LevelNames(factor.levels, column.codebook, self._gathered.wanted.options.exact_labels)
        return indicator(side, factor, names)

    def _frame_factor(self, column: LabelColumn) -> Factor:
        factor = self._factor(column)
        blank = factor.codes == NOT_RECORDED
        if not blank.any():
            return factor
        if units := self._blank_units(column.name, blank):
            self.notes.append(f"{column.name} is blank for {counted(units, 'unit')}, which make a level of their own.")
        levels = tuple(dict.fromkeys([*factor.levels, BLANK_LEVEL]))
        return Factor(factor.name, levels, np.where(blank, levels.index(BLANK_LEVEL), factor.codes))

    def _frame_measure(self, column: MeasureColumn) -> Measure:
        measure = self._measure(column)
        blank = np.isnan(measure.values)
        if not blank.any():
            return measure
        units, known, weight = self._blank_units(column.name, blank), self._listed & ~blank, self._sample.weight
        weights = self._sample.units * np.where(weight > 0, weight, weight[self._sample.responded].mean())
        mean = float(np.average(measure.values[known], weights=weights[known]))
        if units:
            self.notes.append(f"{column.name} is blank for {counted(units, 'unit')}, which took the mean, {mean:,.6g}.")
        return replace(measure, values=np.where(blank, mean, measure.values))

    def _blank_units(self, name: str, blank: Bools) -> float:
        """On the list. A column that one side lacks altogether cannot compare the two."""
        responded = self._sample.responded
        for who, members in (("respondent", responded), ("nonrespondent", self._listed & ~responded)):
            if members.any() and blank[members].all():
                raise InputError(
                    f"{self._file_name}: {name} is blank for every {who}, so it cannot be part of the frame.",
                    "the frame is what is known of everyone on the list. If the population's shares of this column are "
                    "known, give them with --margins.",
                )
        return float(self._sample.units[blank & self._listed].sum())

    def _check_levels(self, factors: Sequence[Factor]) -> None:
        levels = sum(len(factor.levels) for factor in factors) + len(self._gathered.frame_numbers)
        if levels > MAX_FRAME_LEVELS:
            raise InputError(
                f"{self._file_name}: the frame and the margins have {levels:,} levels in all, and the limit is "
                f"{MAX_FRAME_LEVELS:,}.",
                "merge small levels, or give amounts as --frame-number.",
            )
