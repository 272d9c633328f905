"""Run tasks on a Dask scheduler, which reruns those of a worker that it loses."""

import logging
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from functools import partial
from typing import Any, TypeVar

from mht_cli.errors import MhtError, UsageError
from mht_cli.version import __version__

Task = TypeVar("Task")
Result = TypeVar("Result")

CONNECT_SECONDS = 3.0
NO_WORKERS_SECONDS = 120.0
"""Long enough for a scheduler that starts its workers on demand."""
_POLL_SECONDS = 1.0
_TASKS_A_THREAD = 8
_INSTALL_EVERYWHERE = f"install mht-cli[cluster] {__version__} on the scheduler and on every worker."


def map_on_scheduler(
    address: str, function: Callable[[Task], Result], tasks: Sequence[Task]
) -> Generator[Result, None, None]:
    """Results in the tasks' order. Only a few tasks a thread are out at once, so results do not pile up."""
    with _connect(address) as client:
        from distributed import KilledWorker

        pending: deque[Any] = deque()
        try:
            for task in tasks:
                # As a partial, the task is opaque: Dask would search arguments for its own collections and keys.
                pending.append(client.submit(partial(_run, __version__, function, task), pure=False))
                while len(pending) >= _TASKS_A_THREAD * max(1, _threads(client)):
                    yield _wait(client, pending.popleft(), address)
            while pending:
                yield _wait(client, pending.popleft(), address)
        except KilledWorker:
            raise MhtError(
                f"one task brought down every worker of {address} that tried it.",
                "read the workers' logs; they may need more memory.",
            ) from None
        except (OSError, CancelledError):
            raise MhtError(f"lost the Dask scheduler at {address}.", "check that it runs, and run again.") from None
        except (ImportError, RuntimeError) as error:
            raise MhtError(f"the workers at {address} cannot run mht: {error}", _INSTALL_EVERYWHERE) from None


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise UsageError(
            "--scheduler needs Dask's distributed library, which is not installed.",
            "install it with: pip install 'mht-cli[cluster]'",
        ) from None
    # The client logs tracebacks when it loses its scheduler, which is reported here as an error.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        if not address.strip():
            raise ValueError(address)
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError):
        raise UsageError(
            f"--scheduler {address!r} is not a scheduler's address.", "write it as in --scheduler tcp://HOST:8786."
        ) from None
    except OSError:
        raise MhtError(
            f"no Dask scheduler answers at {address}.",
            "check the address and that `dask scheduler` is running, or use --jobs to work on this machine.",
        ) from None


def _threads(client: Any) -> int:
    return int(sum(client.nthreads().values()))


def _wait(client: Any, future: Any, address: str) -> Any:
    workers_last_seen = time.monotonic()
    while time.monotonic() - workers_last_seen < NO_WORKERS_SECONDS:
        try:
            return future.result(timeout=_POLL_SECONDS)
        except TimeoutError:
            if _threads(client):
                workers_last_seen = time.monotonic()
    raise MhtError(f"the Dask scheduler at {address} has no workers.", f"start some with `dask worker {address}`.")


def _run(version: str, function: Callable[[Task], Result], task: Task) -> Result:
    if version != __version__:
        raise MhtError(
            f"a worker runs mht {__version__}, not {version}.", f"install mht-cli {version} on every worker."
        )
    return function(task)
