"""What every output of a nonresponse bias analysis is made from."""

from dataclasses import dataclass
from typing import Any

from mht_cli.fieldwork.response.results import ResponseAnalysis
from mht_cli.notice import Notice
from mht_cli.output.json_text import envelope, plain
from mht_cli.output.questionnaire import content as questionnaire
from mht_cli.wording import group_name

_GROUPS_NAMED = 3


@dataclass(frozen=True, repr=False)
class Content:
    summary: ResponseAnalysis
    """The whole file. With `by`, it stops at who responded, and the groups have the estimates."""
    groups: tuple[ResponseAnalysis, ...]
    """One for each `by` group."""
    method: str
    tables: questionnaire.Content
    """The corrected figures as `tabulate` gives them, with the record of what was read."""

    @property
    def warnings(self) -> tuple[Notice, ...]:
        return self.tables.warnings

    @property
    def notes(self) -> tuple[str, ...]:
        places: dict[str, list[str]] = {}
        for group in self.groups:
            for note in group.notes:
                places.setdefault(note, []).append(group_name(group.by))
        of_groups = (_placed(note, names) for note, names in places.items() if note not in self.summary.notes)
        return (*self.tables.notes, *self.summary.notes, *of_groups)

    @property
    def caveats(self) -> tuple[str, ...]:
        return self.tables.caveats if self.tables.groups else ()

    @property
    def parts(self) -> tuple[ResponseAnalysis, ...]:
        """Those that have estimates."""
        return self.groups or (self.summary,)

    def to_dict(self) -> dict[str, Any]:
        """The JSON that the command prints."""
        body = plain(self.summary)
        del body["by"], body["notes"]
        if self.groups:
            warnings = {tuple(each.by.values()): each.warnings for each in self.tables.groups}
            body["groups"] = [
                plain(group) | {"warnings": plain(warnings.get(tuple(group.by.values()), ()))} for group in self.groups
            ]
        said = {"warnings": self.warnings, "notes": self.notes, "caveats": self.caveats}
        own = {"method": self.method, "level": self.tables.level}
        return envelope("response", own | body | plain({**said, **self.tables.record}))


def _placed(note: str, names: list[str]) -> str:
    rest = f" and {len(names) - _GROUPS_NAMED:,} more" if len(names) > _GROUPS_NAMED else ""
    return f"{'; '.join(names[:_GROUPS_NAMED])}{rest}: {note}"
