"""How an option is declared, and how what was typed for it becomes a value."""

import functools
import inspect
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin

import typer

from mht_cli.errors import UsageError
from mht_cli.notice import Notice
from mht_cli.wording import listed, quoted

Command = TypeVar("Command", bound=Callable[..., None])

USAGE_WARNINGS = "usage_warnings"
"""The key under which a command's options hold the warnings about the command line itself."""

_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([,.' ])\d{3}(\1\d{3})*")
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+")
_PERCENT = re.compile(r"(\d+\.?\d*) ?%")


@dataclass(frozen=True)
class Option:
    name: str
    kind: Any
    """bool, str, int or float, or a list of one of the last three."""
    metavar: str | None
    text: str
    flags: tuple[str, ...]
    subject: str | None = None
    """Its heading in the help."""

    @property
    def repeatable(self) -> bool:
        return get_origin(self.kind) is list

    def parameter(self) -> inspect.Parameter:
        """Typer collects every value as text, so that a repeat is seen and a bad number gets its remedy."""
        declared = typer.Option(
            *self.flags, metavar=self.metavar, help=self.text, show_default=False, rich_help_panel=self.subject
        )
        kind, default = (bool, False) if self.kind is bool else (list[str] | None, None)
        return inspect.Parameter(
            self.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, declared]
        )

    def values(self, texts: Sequence[str]) -> list[Any]:
        kind = get_args(self.kind)[0] if self.repeatable else self.kind
        return [self._value(kind, text) for text in texts]

    def _value(self, kind: type, text: str) -> Any:
        try:
            return kind(text)
        except ValueError:
            wanted = "a whole number" if kind is int else "a number"
            raise UsageError(f"{self.flags[0]} is {quoted(text)}, not {wanted}.", self._remedy(kind, text)) from None

    def _remedy(self, kind: type, text: str) -> str:
        if _THOUSANDS.fullmatch(text):
            or_decimal = kind is float and _DECIMAL_COMMA.fullmatch(text)
            other = f", or with a point for decimals, as {text.replace(',', '.')}" if or_decimal else ""
            return f"write it in digits alone, as {re.sub('[^-0-9]', '', text)}{other}."
        if self.repeatable and "," in text:
            return f"give {self.flags[0]} once for each value, with a point for decimals."
        if kind is float and _DECIMAL_COMMA.fullmatch(text):
            return f"write it with a point, as {text.replace(',', '.')}."
        if kind is float and (percent := _PERCENT.fullmatch(text)):
            return f"write it as a fraction, {float(percent[1]) / 100:g}."
        if text.startswith("--"):
            return f"put its value between it and {text}."
        return "write it in digits alone." if kind is int else "write it in digits, with a point for decimals."


def option(name: str, kind: Any, metavar: str | None, text: str, *flags: str) -> Option:
    """An option that is None, or False, unless it is given."""
    return Option(name, kind, metavar, text, flags or ("--" + name.replace("_", "-"),))


def subject(heading: str, *options: Option) -> tuple[Option, ...]:
    """Options that the help lists under one heading."""
    return tuple(replace(each, subject=heading) for each in options)


def without(options: Sequence[Option], *names: str) -> tuple[Option, ...]:
    return tuple(each for each in options if each.name not in names)


def takes(*groups: Sequence[Option]) -> Callable[[Command], Command]:
    """The groups' options reach the command in its **options. Of two with one name, the later holds."""
    declared = {each.name: each for group in groups for each in group}

    def extend(command: Command) -> Command:
        @functools.wraps(command)
        def run(**typed: Any) -> None:
            warnings: list[Notice] = []
            for name, each in declared.items():
                if each.kind is not bool:
                    typed[name] = _settled(each, typed[name] or (), warnings)
            command(**typed, **{USAGE_WARNINGS: tuple(warnings)})

        own = [each for each in inspect.signature(command).parameters.values() if each.kind is not each.VAR_KEYWORD]
        parameters = [*own, *(each.parameter() for each in declared.values())]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return cast(Command, run)

    return extend


def _settled(option: Option, texts: Sequence[str], warnings: list[Notice]) -> Any:
    values = option.values(texts)
    if option.repeatable or not values:
        return values or None
    if len(set(values)) > 1:
        remedy = "Give it once."
        if option.name == "class_column":
            remedy = f"For several questions under one weight, use `mht tabulate --question {','.join(texts)}`."
        message = f"{option.flags[0]} takes one value, and was given {listed(texts)}. Only the last is used. {remedy}"
        warnings.append(Notice("repeated_option", message))
    return values[-1]
