"""Print docs/reference.md, from the commands' own help and the public names' docstrings."""

import dataclasses
import inspect
import re
import textwrap
import typing

import typer

import mht_cli
from mht_cli.cli.main import COMMANDS, build_app

WIDTH = 116


def section(heading, text):
    return f"## {heading}\n\n```text\n{text}\n```"


def help_of(command, name, parent=None):
    context = command.context_class(command, parent, name, terminal_width=WIDTH, max_content_width=WIDTH)
    return context, section(context.command_path, command.get_help(context))


def call_of(name, function):
    """Without types, and with the keywords that a TypedDict declares."""
    parts = []
    for each in inspect.signature(function).parameters.values():
        if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) and "*" not in parts:
            parts.append("*")
        if each.kind is each.VAR_KEYWORD and typing.get_origin(each.annotation) is typing.Unpack:
            parts += [f"{key}=..." for key in typing.get_args(each.annotation)[0].__annotations__]
        elif each.name != "self":
            parts.append(str(each.replace(annotation=each.empty)))
    return textwrap.fill(f"{name}({', '.join(parts)})", WIDTH, subsequent_indent="    ")


def described(heading, value):
    """A dataclass without a docstring is given its signature as one."""
    text = inspect.cleandoc(value.__doc__ or "")
    return heading if not text or re.match(r"\w+\(", text) else f"{heading}\n{textwrap.indent(text, '  ')}"


def members_of(kind):
    if dataclasses.is_dataclass(kind):
        names = [each.name for each in dataclasses.fields(kind) if not each.name.startswith("_")]
        yield textwrap.fill(f"Fields: {', '.join(names)}", WIDTH, subsequent_indent="  ")
    for name, member in inspect.getmembers(kind, lambda each: inspect.isfunction(each) or isinstance(each, property)):
        if not name.startswith("_") and (member.__doc__ or name in vars(kind)):
            yield described(f".{name}" if isinstance(member, property) else call_of(f".{name}", member), member)


def python_section(name):
    value = getattr(mht_cli, name)
    if inspect.isclass(value):
        return section(f"mht_cli.{name}", "\n".join([described(f"class {name}", value), *members_of(value)]))
    return section(f"mht_cli.{name}", described(call_of(name, value), value))


def main():
    group = typer.main.get_command(build_app())
    root, overview = help_of(group, "mht")
    print(
        "# Reference",
        "Made from `--help` and the docstrings by `make reference`. The commands come first, then the Python names.",
        overview,
        *(help_of(group.commands[name], name, root)[1] for name in COMMANDS),
        *(python_section(name) for name in sorted(mht_cli.__all__, key=str.swapcase) if not name.startswith("_")),
        sep="\n\n",
    )


if __name__ == "__main__":
    main()
