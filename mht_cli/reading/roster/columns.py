"""What the caller says that the columns of a whole questionnaire mean, and finding those that patterns name."""

import fnmatch
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from mht_cli.errors import InputError, UsageError
from mht_cli.labels import label_key
from mht_cli.reading.fields import visible
from mht_cli.reading.files.dataset import Dataset
from mht_cli.reading.files.header import listed_columns, matching_columns
from mht_cli.reading.limits import MAX_ANSWER_COLUMNS, MAX_REPLICATE_COLUMNS
from mht_cli.reading.roster.ratios import ratio_columns
from mht_cli.reading.sample.columns import SampleColumns
from mht_cli.wording import quoted

_LISTS = {
    "replicate_weights": "--replicate-weights",
    "frame_numbers": "--frame-number",
    "frame": "--frame",
    "domains": "--domain",
    "numbers": "--number",
    "questions": "--question",
}
"""Each text of these may be a name, a pattern, or several with commas. An earlier role's pattern chooses first."""


@dataclass(frozen=True, kw_only=True)
class RosterColumns(SampleColumns):
    questions: tuple[str, ...] = ()
    numbers: tuple[str, ...] = ()
    ratios: tuple[str, ...] = ()
    frame: tuple[str, ...] = ()
    frame_numbers: tuple[str, ...] = ()
    id_column: str | None = None
    replicate_weights: tuple[str, ...] = ()
    replicate_type: str | None = None
    fay: float | None = None
    replicate_scales: tuple[float, ...] = ()
    by_pattern: frozenset[str] = frozenset()
    """The columns that only a pattern named."""

    def names(self) -> list[str]:
        """Those that are sure before the header is known."""
        lists = [name for role in _LISTS for text in getattr(self, role) for name in _parts(text)]
        single = SampleColumns.names(replace(self, domains=()))
        others = [*ratio_columns(self.ratios), *filter(None, [self.id_column])]
        return list(dict.fromkeys([*(name for name in lists if not _is_pattern(name)), *others, *single]))

    def spelled_out(self, dataset: Dataset) -> "RosterColumns":
        """With each list and pattern replaced by its columns. A pattern skips the columns that have another role."""
        headings = {label_key(visible(heading)) for heading in dataset.header}
        parts = {
            role: [
                part
                for text in getattr(self, role)
                for part in ([text] if label_key(text) in headings else _parts(text))
            ]
            for role in _LISTS
        }
        named = {label_key(part) for each in parts.values() for part in each} & headings
        # A margin's variable or a domain is an answer too, as a rule.
        answers = {label_key(name) for name in (*self.covariates, *parts["domains"])}
        taken = {label_key(name) for name in (*SampleColumns.names(self), self.id_column or "")} | named
        found: dict[str, tuple[str, ...]] = {}
        for role, flag in _LISTS.items():
            own = set(map(label_key, parts[role])) | (answers if role == "questions" else set())
            columns: list[str] = []
            for part in parts[role]:
                is_name = label_key(part) in headings or not _is_pattern(part)
                columns += [part] if is_name else _matching(dataset, part, flag, taken - own)
            found[role] = _distinct(dataset, columns)
            taken |= set(map(label_key, columns))
        by_pattern = frozenset(name for each in found.values() for name in each if label_key(name) not in named)
        spelled = replace(self, by_pattern=by_pattern, **found)  # type: ignore[arg-type]
        spelled._check_sizes()
        return spelled

    def _check_sizes(self) -> None:
        answers = len(self.questions) + len(self.numbers) + len(self.ratios)
        for size, limit, what in (
            (answers, MAX_ANSWER_COLUMNS, "questions, numbers and ratios"),
            (len(self.replicate_weights), MAX_REPLICATE_COLUMNS, "columns of replicate weights"),
        ):
            if size > limit:
                raise UsageError(
                    f"there are {size:,} {what}, and the limit is {limit:,}.", "name fewer, or narrow the pattern."
                )


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def _is_pattern(name: str) -> bool:
    return any(sign in name for sign in "*?[")


def _matching(dataset: Dataset, pattern: str, flag: str, taken: set[str]) -> list[str]:
    keys = {visible(heading): label_key(visible(heading)) for heading in dataset.header if visible(heading)}
    # Web surveys name their columns as in Q1[SQ001], so a bracket is first tried as itself.
    for form in (label_key(pattern).replace("[", "[[]"), label_key(pattern)):
        if matches := [heading for heading, key in keys.items() if fnmatch.fnmatchcase(key, form)]:
            break
    if free := [heading for heading in matches if keys[heading] not in taken]:
        return free
    problem = "matches only columns that have another role" if matches else "matches no column"
    raise InputError(
        f"{dataset.name}: {flag} {quoted(pattern)} {problem}. The columns are {listed_columns(dataset)}.",
        "in a pattern, * stands for any text and ? for one character. A column named in full can have two roles.",
    )


def _distinct(dataset: Dataset, names: Iterable[str]) -> tuple[str, ...]:
    """Each column once. Two may differ in case alone, so a repeated key is settled by the header."""
    spellings: dict[str, list[str]] = {}
    kept = []
    for name in names:
        earlier = spellings.setdefault(label_key(name), [])
        if not _is_among(dataset, name, earlier):
            earlier.append(name)
            kept.append(name)
    return tuple(kept)


def _is_among(dataset: Dataset, name: str, earlier: Sequence[str]) -> bool:
    return any(matching_columns(dataset.header, name) == matching_columns(dataset.header, each) for each in earlier)
