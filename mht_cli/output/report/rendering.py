"""Fill a page's template."""

import re
from collections.abc import Mapping
from pathlib import PurePath
from types import ModuleType
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from mht_cli.output.noted_table import p_value
from mht_cli.output.report import text
from mht_cli.output.report.drawing import COLOURS, house_style
from mht_cli.output.report.limits import shortened
from mht_cli.output.response.numbers import PERCENT
from mht_cli.wording import counted, p_text, printable

_COMMAND_OR_FLAG = re.compile(r"`(mht [^`]+)`|(?<= )(--[a-z][a-z-]+)")


def fill(template: str, record: Mapping[str, Any], *modules: ModuleType, **values: Any) -> str:
    """`record` says what was read. The template knows each of `modules` by its last name."""
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_spelled_out,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "label": text.label,
        "whole": text.whole,
        "typeset": text.typeset,
        "group_name": text.group_name,
        "p_value": p_value,
        "p_text": p_text,
        "counted": counted,
        "message": _message,
    }
    environment.globals |= {
        "record": record,
        "file_name": PurePath(record["input"]["name"]).name,
        "colours": COLOURS,
        "share": PERCENT,
        "shortened": shortened,
        **{module.__name__.rpartition(".")[2]: module for module in modules},
        **values,
    }
    with house_style():
        return environment.get_template(template).render()


def _spelled_out(value: object) -> object:
    """Escaping leaves control characters, which could reorder the text around them."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _message(message: str) -> Markup:
    """A message written for the terminal, with its commands and flags as code."""
    escaped = str(escape(printable(message)))
    return Markup(_COMMAND_OR_FLAG.sub(lambda match: f"<code>{match[1] or match[2]}</code>", escaped))
