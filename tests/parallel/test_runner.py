import os
import signal
import socket
import subprocess
import sys
import time
from operator import neg

import joblib
import pytest

from mht_cli.errors import InputError, MhtError, UsageError
from mht_cli.parallel import scheduler
from mht_cli.parallel.runner import Runner
from mht_cli.version import __version__


@pytest.fixture
def distributed():
    return pytest.importorskip("distributed")


def local_cluster(distributed, workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=50,
    )


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_come_in_order_with_progress(jobs):
    reports = []
    runner = Runner(jobs, progress=lambda done, total: reports.append((done, total)))
    assert list(runner.map(neg, range(5))) == [0, -1, -2, -3, -4]
    assert reports == [(done, 5) for done in range(6)]


@pytest.mark.skipif(joblib.cpu_count() < 2, reason="needs two cores")
def test_two_jobs_run_two_tasks_at_once(tmp_path):
    def meet(number):
        (tmp_path / str(number)).touch()
        for _ in range(6000):
            if (tmp_path / str(1 - number)).exists():
                return os.getpid()
            time.sleep(0.01)
        raise TimeoutError("the other task never started")

    assert len(set(Runner(2).map(meet, range(2))) - {os.getpid()}) == 2


def test_one_job_runs_a_task_only_when_its_result_is_wanted():
    started = []
    next(Runner().map(started.append, range(5)))
    assert started == [0]


def test_one_job_does_not_import_joblib():
    code = "import sys, mht_cli.parallel.runner as r; list(r.Runner().map(abs, [1, 2])); print('joblib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


@pytest.mark.parametrize("jobs", [1, 2])
def test_blas_is_held_to_one_thread(jobs):
    def most_threads(_):
        import numpy  # noqa: F401
        from threadpoolctl import threadpool_info

        return max((pool["num_threads"] for pool in threadpool_info()), default=1)

    most_threads(None)
    assert list(Runner(jobs).map(most_threads, range(2))) == [1, 1]


def test_an_error_in_a_worker_keeps_its_kind_and_hint():
    def refuse(_):
        raise InputError("cause", "remedy")

    with pytest.raises(InputError, match="cause") as raised:
        list(Runner(2).map(refuse, range(2)))
    assert raised.value.hint == "remedy"


@pytest.mark.parametrize("settings", [{"jobs": 0}, {"jobs": 2, "scheduler": "tcp://127.0.0.1:1"}])
def test_settings_that_cannot_apply_are_refused(settings):
    with pytest.raises(UsageError, match="--jobs"):
        Runner(**settings)


def test_a_worker_killed_midway_changes_nothing(distributed, tmp_path):
    killed = tmp_path / "killed"

    def square(number):
        if number == 20 and not killed.exists():
            killed.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return number**2

    with local_cluster(distributed, workers=2) as running:
        results = list(Runner(scheduler=running.scheduler_address).map(square, range(40)))
    assert killed.exists()
    assert results == [number**2 for number in range(40)]


def test_no_scheduler_listening_is_a_clear_error(distributed, monkeypatch):
    monkeypatch.setattr(scheduler, "CONNECT_SECONDS", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(MhtError, match=f"no Dask scheduler answers at {address}"):
            list(Runner(scheduler=address).map(neg, [1]))


def test_a_cluster_without_workers_is_not_waited_on_for_ever(distributed, monkeypatch):
    monkeypatch.setattr(scheduler, "NO_WORKERS_SECONDS", 0.1)
    with local_cluster(distributed, workers=0) as running, pytest.raises(MhtError, match="has no workers"):
        list(Runner(scheduler=running.scheduler_address).map(neg, [1]))


def test_losing_the_scheduler_is_a_clear_error(distributed, monkeypatch):
    monkeypatch.setattr(scheduler, "CONNECT_SECONDS", 1)
    with local_cluster(distributed, workers=1) as running:
        results = Runner(scheduler=running.scheduler_address).map(neg, range(100))
        assert next(results) == 0
    with pytest.raises(MhtError, match="lost the Dask scheduler"):
        list(results)


@pytest.mark.parametrize("address", ["", "pigeon://127.0.0.1"])
def test_a_malformed_address_is_wrong_usage(distributed, address):
    with pytest.raises(UsageError, match="not a scheduler's address"):
        list(Runner(scheduler=address).map(neg, [1]))


def test_a_worker_of_another_version_refuses_the_task():
    with pytest.raises(MhtError, match=f"runs mht {__version__}, not 0.0"):
        scheduler._run("0.0", neg, 1)


def test_a_missing_library_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(UsageError) as raised:
        list(Runner(scheduler="unused").map(neg, [1]))
    assert "mht-cli[cluster]" in raised.value.hint
