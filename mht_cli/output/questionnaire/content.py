"""What every output of a questionnaire is made from, and the sentences that they share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from mht_cli.notice import Notice
from mht_cli.questionnaire.results import Tabulation
from mht_cli.wording import group_name

TERMS = (
    "A naive figure has the design weights only. A calibrated one adds the frame and the margins. The estimate adds "
    "the efforts too, under the method continuum."
)
_CALIBRATION = (
    "Calibration takes the nonrespondents to answer like the respondents who match them on the frame and the margins."
)
_CONTINUUM = (
    "Where answers change from the easy to the hard-to-reach respondents, the estimate carries part of that trend on "
    "to the nonrespondents."
)
_SAMPLING_ALONE = "The standard error and the interval hold sampling error alone."
_WITH_THE_UNKNOWN = (
    "The standard error is sampling error alone. The interval also allows for nonrespondents who differ about as much "
    "as in real surveys whose truth is known; yours may differ more."
)
_SHORT_TOTALS = "A total is over those who answered: nothing is added for blank answers."
_GROUPS_NAMED = 3


@dataclass(frozen=True, repr=False)
class Content:
    command: str
    groups: tuple[Tabulation, ...]
    """One for each `by` group; without `by`, one in all."""
    level: float | None
    variable_labels: Mapping[str, str]
    """The wording of the columns that have one in an SPSS, Stata or SAS file."""
    input_warnings: tuple[Notice, ...]
    """About the files. Each group has its own warnings about the statistics."""
    input_notes: tuple[str, ...]
    record: Mapping[str, Any]
    """What is needed to repeat the analysis."""

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """All of them. One that several groups share stands once, and names them."""
        placed = self._placed([group.warnings for group in self.groups])
        return (*self.input_warnings, *(Notice(each.code, place + each.message) for each, place in placed.items()))

    @property
    def notes(self) -> tuple[str, ...]:
        placed = self._placed([group.notes for group in self.groups])
        return (*self.input_notes, *(place + note for note, place in placed.items()))

    @property
    def caveats(self) -> tuple[str, ...]:
        """What the figures assume, to be shown wherever they are."""
        is_calibration = self.groups[0].method == "calibration"
        sentences = [_CALIBRATION if is_calibration else _CONTINUUM]
        if self.level is not None:
            sampling_alone = is_calibration and self.groups[0].response_rate is None
            sentences.append(_SAMPLING_ALONE if sampling_alone else _WITH_THE_UNKNOWN)
        return (" ".join(sentences), *[_SHORT_TOTALS] * any(map(_has_short_total, self.groups)))

    @property
    def interval_name(self) -> str:
        return f"{100 * (self.level or 0):g}% interval"

    @property
    def has_changes(self) -> bool:
        return bool(self.record["settings"].get("changes"))

    def title_of(self, variable: str) -> str:
        label = self.variable_labels.get(variable)
        return f"{variable}: {label}" if label else variable

    def _placed(self, of_groups: list[tuple[Any, ...]]) -> dict[Any, str]:
        """Each distinct message, with the words that say which groups it is about."""
        names: dict[Any, list[str]] = {}
        for group, messages in zip(self.groups, of_groups, strict=True):
            for message in messages:
                names.setdefault(message, []).append(group_name(group.by))
        return {message: self._place(found) for message, found in names.items()}

    def _place(self, names: list[str]) -> str:
        if not names[0]:
            return ""
        if len(names) == len(self.groups) > 1:
            return "Every group: "
        rest = f" and {len(names) - _GROUPS_NAMED:,} more" if len(names) > _GROUPS_NAMED else ""
        return f"{'; '.join(names[:_GROUPS_NAMED])}{rest}: "


def _has_short_total(group: Tabulation) -> bool:
    of_questions = (each.missing and each.classes and each.classes[0].total for each in group.questions)
    return any(of_questions) or any(each.missing and each.total for each in group.numbers)
