"""Run independent tasks in this process, on several cores or on Dask, with the same results each way."""

import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from threadpoolctl import threadpool_limits

from mht_cli.errors import MhtError, UsageError
from mht_cli.parallel.progress import stage

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Runner:
    """Where tasks run. A task must carry its own seed, and pickle along with the function that runs it."""

    jobs: int = 1
    scheduler: str | None = None
    """The address of a Dask scheduler."""
    progress: Callable[[int, int], None] | None = None
    """Called with the number of tasks done and the number in all."""

    threads: int = 1
    """In this process, for tasks that spend their time in NumPy."""

    def __post_init__(self) -> None:
        if self.jobs < 1:
            raise UsageError(f"--jobs is {self.jobs}.", "give a number of processes, 1 or more.")
        if self.scheduler is not None and self.jobs > 1:
            raise UsageError(
                "--jobs cannot apply with --scheduler, where its workers do the work.", "drop one of them."
            )

    def map(self, function: Callable[[Task], Result], tasks: Sequence[Task], title: str = "") -> Iterator[Result]:
        """The function's result for each task, in the tasks' order, as they become ready. `title` names the stage."""
        report = self.progress or (lambda done, total: None)
        report(0, len(tasks))
        results = self._results(partial(_on_one_thread, function), tasks)
        with stage(title, len(tasks)) as shown, closing(results):
            for result in results:
                shown.done += 1
                report(shown.done, len(tasks))
                yield result

    def _results(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Generator[Result, None, None]:
        if self.scheduler is not None:
            from mht_cli.parallel.scheduler import map_on_scheduler

            return map_on_scheduler(self.scheduler, function, tasks)
        if min(self.jobs, len(tasks)) > 1:
            return _map_on_cores(min(self.jobs, len(tasks)), function, tasks)
        if min(self.threads, len(tasks)) > 1:
            return _map_on_threads(self.threads, function, tasks)
        return (function(task) for task in tasks)


def _on_one_thread(function: Callable[[Task], Result], task: Task) -> Result:
    # Threaded BLAS would fight the other workers for cores, and its rounding depends on the number of threads.
    with threadpool_limits(limits=1):
        return function(task)


def _map_on_threads(
    threads: int, function: Callable[[Task], Result], tasks: Sequence[Task]
) -> Generator[Result, None, None]:
    # BLAS's limit is the whole process's, so it must outlast every task's own.
    with threadpool_limits(limits=1), ThreadPoolExecutor(threads) as pool:
        yield from pool.map(function, tasks)


def _map_on_cores(
    jobs: int, function: Callable[[Task], Result], tasks: Sequence[Task]
) -> Generator[Result, None, None]:
    import joblib

    # More processes than cores would only cost memory.
    with joblib.parallel_config("loky", n_jobs=min(jobs, joblib.cpu_count()), inner_max_num_threads=1):
        parallel = joblib.Parallel(return_as="generator", max_nbytes=None)
    # An error or Ctrl-C leaves tasks unfinished, which joblib would take for waste.
    warnings.filterwarnings("ignore", r"\d+ tasks (which were still|have been successfully)", module="joblib")
    try:
        yield from parallel(joblib.delayed(function)(task) for task in tasks)
    except BrokenExecutor:
        raise MhtError("a worker process died, perhaps for lack of memory.", "try fewer --jobs.") from None
