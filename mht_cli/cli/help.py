"""The layout of --help: commands by job, and options by subject with the usual ones first."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

from typer.core import TyperCommand, TyperGroup

JOBS = {
    "A whole questionnaire, from fieldwork to delivery": {
        "cases": "From a call log, one row a case, with status and attempts.",
        "response": "Response rates, and how respondents differ from the list.",
        "tabulate": "Tables of many questions and numbers, under one weight.",
        "weights": "That weight, added to your rows, with replicate weights.",
        "report": "One HTML page to hand on: a nonresponse bias analysis.",
    },
    "One question, by the estimator of Greenshtein and Itskov": {
        "estimate": "Its shares, corrected from the efforts.",
        "fit": "The chances of responding, as a model for later surveys.",
        "bootstrap-mse": "The estimates' mean squared error.",
        "sensitivity": "How the estimates move with the assumptions.",
    },
    "Other jobs": {
        "simulate": "Plan fieldwork, or try the methods where the truth is known.",
        "discoveries": "Total signal and false discovery rate of selected z-scores.",
    },
}

_ONE_QUESTION = ("--class", "--max-attempts", "--responded", "--list-size", "--weight")
_QUESTIONNAIRE = ("--question", "--max-attempts", "--responded", "--frame", "--margins", "--weight")
_MOST_USED = {
    "cases": ("--id", "--outcome", "--time", "--join"),
    "response": ("--status", "--responded", "--frame", "--question", "--max-attempts", "--weight"),
    "tabulate": (*_QUESTIONNAIRE, "--domain"),
    "weights": (*_QUESTIONNAIRE, "--replicates"),
    "report": (*_QUESTIONNAIRE, "--status", "--class"),
    "estimate": (*_ONE_QUESTION, "--method"),
    "fit": (*_ONE_QUESTION, "--waves"),
    "bootstrap-mse": (*_ONE_QUESTION, "--replicates", "--seed"),
    "sensitivity": _ONE_QUESTION,
    "simulate": ("--scenario", "--max-attempts", "--list-size", "--method", "--replicates", "--seed"),
    "discoveries": ("--score", "--threshold", "--target-fdr"),
}
_FIRST_SUBJECTS = ("Most used", "What to estimate", "Efforts", "Who responded")
_LAST_SUBJECTS = (
    "Sample design",
    "The file's own replicate weights",
    "Method",
    "Intervals",
    "Reading the file",
    "Running",
    "Output",
)
_FLAG_WIDTH = 24
_EXIT_CODES = (
    ("0", "Done."),
    ("1", "The result cannot be written, or an internal fault."),
    ("2", "Wrong usage."),
    ("3", "Bad input."),
    ("4", "The constraints cannot be met."),
    ("5", "A warning, under --strict."),
)


# Typer's context and formatter are of its own copy of click, whose classes are not public.
class Commands(TyperGroup):
    def format_help_text(self, ctx: Any, formatter: Any) -> None:
        _describe(self.help or "", formatter)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(len(name) for commands in JOBS.values() for name in commands)
        for job, commands in JOBS.items():
            with formatter.section(job):
                formatter.write_dl([(name.ljust(width), text) for name, text in commands.items()])
        with formatter.section("Exit codes"):
            formatter.write_dl(_EXIT_CODES)


class Command(TyperCommand):
    def format_help_text(self, ctx: Any, formatter: Any) -> None:
        _describe(self.help or "", formatter)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        first = (*_MOST_USED[self.name or ""], "--output")
        by_flag = {each.opts[0]: each for each in self.get_params(ctx)}
        arguments = [by_flag.pop(name) for name in list(by_flag) if not name.startswith("-")]
        sections = {"Most used": arguments + [by_flag.pop(flag) for flag in first if flag in by_flag]}
        for flag, each in by_flag.items():
            unnamed = "Output" if flag in (*ctx.help_option_names, "--format") else f"More for {self.name}"
            sections.setdefault(getattr(each, "rich_help_panel", None) or unnamed, []).append(each)
        own = [each for each in sections if each not in (*_FIRST_SUBJECTS, *_LAST_SUBJECTS)]
        for heading in (*_FIRST_SUBJECTS, *own, *_LAST_SUBJECTS):
            if records := [record for each in sections.get(heading, ()) if (record := each.get_help_record(ctx))]:
                with formatter.section(heading):
                    formatter.write_dl([(_padded(flags), text) for flags, text in records], _FLAG_WIDTH)


def _describe(docstring: str, formatter: Any) -> None:
    """As click does, but a long example is wrapped, and never between a flag and its value."""
    formatter.write_paragraph()
    with formatter.indentation():
        width = formatter.width - formatter.current_indent
        lines = inspect.cleandoc(docstring).splitlines()
        formatter.write_text("\n".join(part for line in lines for part in _example_lines(line, width)))


def _example_lines(line: str, width: int) -> Iterator[str]:
    start, *options = re.split(r" (?=--?[a-z]|\| )", line) if line.startswith("  mht ") else [line]
    for each in options:
        if len(start) + 1 + len(each) > width:
            yield start
            start = "     "
        start += f" {each}"
    yield start


def _padded(flags: str) -> str:
    """So that every section's text starts in one column. Some versions of Typer add an argument's type."""
    return flags.removesuffix(" <str>").ljust(_FLAG_WIDTH)
