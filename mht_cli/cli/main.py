"""The `mht` command: its subcommands, and how each way of failing ends."""

import contextlib
import os
import signal
import sys
from importlib import import_module
from importlib.util import find_spec
from types import FrameType
from typing import Annotated, NoReturn

import typer

from mht_cli.cli.messages import say
from mht_cli.errors import MhtError
from mht_cli.version import __version__

_PLANNED = ("cases", "response", "tabulate", "weights", "report", "estimate", "fit", "bootstrap-mse", "sensitivity")
COMMANDS = tuple(
    name for name in (*_PLANNED, "simulate", "discoveries") if find_spec(f"mht_cli.cli.{name.replace('-', '_')}")
)
"""Each is a function in the module of its name."""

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
    """Survey shares corrected for nonresponse that depends on the answer, from the effort each interview took.

    \b
    Example:
      mht estimate survey.csv --class status --max-attempts 6

    \b
    Exit codes:
      0 done          1 cannot write, or an internal fault    2 wrong usage
      3 bad input     4 constraints cannot be met             5 a warning under --strict
    """


def build_app() -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for command in COMMANDS:
        name = command.replace("-", "_")
        app.command(command)(getattr(import_module(f"mht_cli.cli.{name}"), name))
    return app


def run(arguments: list[str]) -> int:
    """Run one command, and return its exit code. Nothing that goes wrong shows a traceback."""
    command = typer.main.get_command(build_app())
    try:
        with command.make_context("mht", list(arguments)) as context:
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
        return _fail("out of memory.", "use fewer cells, grid points or --jobs.", 1)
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


def _terminate(number: int, _frame: FrameType | None) -> NoReturn:
    """Unwind, so that temporary files are removed."""
    sys.exit(128 + number)


def _fail_otherwise(error: Exception, arguments: list[str]) -> int:
    # Typer's usage errors are of its own copy of click, whose classes are not public.
    if getattr(error, "exit_code", None) == 2 and (describe := getattr(error, "format_message", None)):
        if not arguments:
            print(describe(), file=sys.stderr)
            return 2
        command = f"mht {arguments[0]}" if arguments[0] in COMMANDS else "mht"
        return _fail(describe(), f"`{command} --help` lists what it takes.", 2)
    if os.environ.get("MHT_DEBUG"):
        raise error
    hint = "this is a fault in mht. Please report it, with the traceback that MHT_DEBUG=1 shows."
    return _fail(f"{type(error).__name__}: {error}", hint, 1)


def _fail(message: str, hint: str | None, code: int) -> int:
    say("error", message)
    if hint:
        say("hint", hint)
    return code
