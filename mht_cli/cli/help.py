"""The layout of --help: commands by job, and options by subject with the usual ones first."""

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
_LAST_SUBJECTS = ("Reading the file", "Running", "Output")
_FLAG_WIDTH = 24


# Typer's context and formatter are of its own copy of click, whose classes are not public.
class Commands(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(len(name) for commands in JOBS.values() for name in commands)
        for job, commands in JOBS.items():
            with formatter.section(job):
                formatter.write_dl([(name.ljust(width), text) for name, text in commands.items()])


class Command(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        first = (*_MOST_USED[self.name or ""], "--output")
        by_flag = {each.opts[0]: each for each in self.get_params(ctx)}
        arguments = [by_flag.pop(name) for name in list(by_flag) if not name.startswith("-")]
        sections = {"Most used": arguments + [by_flag.pop(flag) for flag in first if flag in by_flag]}
        for flag, each in by_flag.items():
            unnamed = "Output" if flag in (*ctx.help_option_names, "--format") else f"More for {self.name}"
            sections.setdefault(getattr(each, "rich_help_panel", None) or unnamed, []).append(each)
        for heading in (*(each for each in sections if each not in _LAST_SUBJECTS), *_LAST_SUBJECTS):
            if records := [record for each in sections.get(heading, ()) if (record := each.get_help_record(ctx))]:
                with formatter.section(heading):
                    formatter.write_dl([(_padded(flags), text) for flags, text in records], _FLAG_WIDTH)


def _padded(flags: str) -> str:
    """So that every section's text starts in one column. Some versions of Typer add an argument's type."""
    return flags.removesuffix(" <str>").ljust(_FLAG_WIDTH)
