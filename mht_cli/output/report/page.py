"""Fill the templates."""

import math
import re
from pathlib import PurePath

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from mht_cli.deconvolution.diagnostics.misfit import LEVEL
from mht_cli.deconvolution.domains import DOMAIN_CAVEAT
from mht_cli.deconvolution.estimate import INTERVAL_CAVEAT
from mht_cli.output.noted_table import p_value
from mht_cli.output.report import text
from mht_cli.output.report.content import Content
from mht_cli.output.report.drawing import COLOURS, house_style
from mht_cli.output.report.sections import back_test, chances, efforts, sensitivity, series, settings, shares, summary
from mht_cli.wording import counted, printable

_COMMAND_OR_FLAG = re.compile(r"`(mht [a-z-]+)`|(?<= )(--[a-z][a-z-]+)")


def render(content: Content) -> str:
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
        "p_value": p_value,
        "group_name": text.group_name,
        "counted": counted,
        "exp": math.exp,
        "message": _message,
    }
    level = content.groups[0].level
    environment.globals |= {
        "content": content,
        "file_name": PurePath(content.record["input"]["name"]).name,
        "borrowed": "model" in content.record,
        "interval": text.interval_name(level),
        "percent": text.Percent.suited_to(content.groups),
        "colours": COLOURS,
        "INTERVAL_CAVEAT": INTERVAL_CAVEAT,
        "DOMAIN_CAVEAT": DOMAIN_CAVEAT,
        "MISFIT_LEVEL": LEVEL,
        **{
            section.__name__.rpartition(".")[2]: section
            for section in (back_test, chances, efforts, sensitivity, series, settings, shares, summary)
        },
    }
    with house_style():
        return environment.get_template("page.html").render()


def _spelled_out(value: object) -> object:
    """Escaping leaves control characters, which could reorder the text around them."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _message(message: str) -> Markup:
    """A message written for the terminal, with its commands and flags as code."""
    escaped = str(escape(printable(message)))
    return Markup(_COMMAND_OR_FLAG.sub(lambda match: f"<code>{match[1] or match[2]}</code>", escaped))
