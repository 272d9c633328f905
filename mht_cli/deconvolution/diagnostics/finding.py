"""A warning's parts, and the remedies that several warnings share."""

from collections.abc import Iterable
from dataclasses import dataclass

from mht_cli.deconvolution.fitting import FittedModel
from mht_cli.notice import Notice


@dataclass(frozen=True)
class Finding:
    code: str
    meaning: str
    """What was found, and what it does to the estimate."""
    check: str = ""
    """A remedy that holds whatever else is done."""
    course: str = ""
    """Another way to run the analysis. An analyst can take only one."""
    explains: tuple[str, ...] = ()
    """The codes of the findings that this one is the cause of."""


def as_warnings(findings: Iterable[Finding]) -> tuple[Notice, ...]:
    """`findings` come with the gravest first, and only the first course among them is offered, once."""
    warnings: list[Notice] = []
    explained: set[str] = set()
    offered = False
    for finding in findings:
        if finding.code not in explained:
            sentences = (finding.meaning, finding.check, "" if offered else finding.course)
            offered |= bool(finding.course)
            warnings.append(Notice(finding.code, " ".join(filter(None, sentences))))
            explained.update(finding.explains)
    return tuple(warnings)


def use_pooled(model: FittedModel, gain: str) -> str:
    if model.method == "pooled":
        return ""
    at_most = " with --list-constraint at-most" * (model.problem.constraints.list_constraint == "equal")
    return f"Use --method pooled{at_most}, which {gain}."


def use_tabulate(model: FittedModel, method: str = "") -> str:
    inputs = "the same margins" if model.problem.constraints.margins else "any --frame or --margins that you have"
    return f"Use `mht tabulate{method and f' --method {method}'}`, with the class as --question and {inputs}."
