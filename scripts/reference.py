"""Print docs/reference.md, from the commands' own help."""

import typer

from mht_cli.cli.main import COMMANDS, build_app


def help_of(command, name, parent=None):
    context = command.context_class(command, parent, name, terminal_width=116, max_content_width=116)
    return context, f"## {context.command_path}\n\n```text\n{command.get_help(context)}\n```"


def main():
    group = typer.main.get_command(build_app())
    root, overview = help_of(group, "mht")
    sections = [help_of(group.commands[name], name, root)[1] for name in COMMANDS]
    print("# Command reference", "Made from `--help` by `make reference`.", overview, *sections, sep="\n\n")


if __name__ == "__main__":
    main()
