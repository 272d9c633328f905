"""The `mht` command: its subcommands, and how each way of failing ends."""

import contextlib
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from types import FrameType
from typing import Annotated, NoReturn

import typer

from mht_cli.cli.help import JOBS, Command, Commands
from mht_cli.cli.messages import say
from mht_cli.errors import MhtError
from mht_cli.version import __version__

COMMANDS = tuple(name for job in JOBS.values() for name in job)
"""Each is a function in the module of its name."""

_QUOTES_ARE_KEPT = sys.platform == "win32"
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"mht {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Survey results corrected for nonresponse that depends on the answer, from the effort each interview took.

    Most jobs start with tabulate, or with cases if what you have is a call log. `mht COMMAND --help` gives a command's
    options and examples.

    \b
    Example:
      mht tabulate list.csv --question "q*" --max-attempts 6 --responded done --frame sex,age -o tables.xlsx
    """


def build_app(commands: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        cls=Commands,
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for command in commands:
        name = command.replace("-", "_")
        app.command(command, cls=Command)(getattr(import_module(f"mht_cli.cli.{name}"), name))
    return app


def run(arguments: list[str]) -> int:
    """Run one command, and return its exit code. Nothing that goes wrong shows a traceback."""
    command = typer.main.get_command(build_app(_needed(arguments)))
    try:
        with command.make_context("mht", [_unquoted(each) for each in arguments]) as context:
            command.invoke(context)
    except typer.Exit as done:
        return done.exit_code
    except MhtError as error:
        return _fail(error.message, error.hint, error.exit_code)
    except BrokenPipeError:
        return _PIPE_CLOSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except MemoryError:
        return _fail("out of memory.", "use fewer --jobs, replicates, questions, cells or grid points.", 1)
    except Exception as error:
        return _fail_otherwise(error, arguments)
    return 0


def main() -> NoReturn:
    # The matrices are small: more threads only cost start-up time, and change the rounding.
    for library in ("OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    signal.signal(signal.SIGTERM, _terminate)
    try:
        code = run(sys.argv[1:])
    except KeyboardInterrupt:
        code = _INTERRUPTED
    if code and sys.stdout is not None:
        # Python would try once more to flush what could not be written, and complain.
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(code)


def _needed(arguments: Sequence[str]) -> Sequence[str]:
    """The commands to build, since each costs start-up time. A misspelt one needs all, to suggest the nearest."""
    if not arguments or arguments[0] in ("--version", "--help", "-h"):
        return ()
    return arguments[:1] if arguments[0] in COMMANDS else COMMANDS


def _unquoted(argument: str) -> str:
    """Windows' cmd passes on the single quotes that other shells remove."""
    in_quotes = len(argument) > 2 and argument[0] == argument[-1] == "'"
    return argument[1:-1] if in_quotes and (_QUOTES_ARE_KEPT or "*" in argument) else argument


def _terminate(number: int, _frame: FrameType | None) -> NoReturn:
    """Unwind, so that temporary files are removed."""
    sys.exit(128 + number)


def _fail_otherwise(error: Exception, arguments: list[str]) -> int:
    # Typer's usage errors are of its own copy of click, whose classes are not public.
    if getattr(error, "exit_code", None) == 2 and (describe := getattr(error, "format_message", None)):
        if not arguments:
            print(describe(), file=sys.stderr)
            return 2
        return _fail(describe(), _usage_hint(arguments[0], describe(), getattr(error, "option_name", None)), 2)
    if os.environ.get("MHT_DEBUG"):
        raise error
    hint = "this is a fault in mht. Please report it, with the traceback that MHT_DEBUG=1 shows."
    return _fail(f"{type(error).__name__}: {error}", hint, 1)


def _usage_hint(command: str, message: str, flag: str | None) -> str:
    if command not in COMMANDS:
        return "start with a command, as in `mht tabulate survey.csv`. `mht --help` says which fits your job."
    look_up = f"`mht {command} --help` lists what it takes."
    if "extra argument" in message:
        return (
            "write a list with commas and no spaces (a,b,c), and put double quotes round a pattern or a name with "
            f"spaces. {look_up}"
        )
    if (command, flag) == ("tabulate", "--class"):
        return f"name the columns with --question. {look_up}"
    built = getattr(typer.main.get_command(build_app()), "commands", {})
    owners = [name for name, each in built.items() if any(flag in option.opts for option in each.params)]
    if owners and command not in owners:
        return f"{flag} belongs to {', '.join(owners)}. {look_up}"
    return look_up


def _fail(message: str, hint: str | None, code: int) -> int:
    say("error", message)
    if hint:
        say("hint", hint)
    return code
