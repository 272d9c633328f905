from operator import neg

import pytest

from mht_cli.parallel.progress import counted, stage, watched
from mht_cli.parallel.runner import Runner


def shown(progress):
    current = progress.current()
    return current.title, current.done, current.total


def test_the_outermost_loop_of_several_steps_is_shown():
    with watched() as progress:
        seen = [shown(progress) for _ in counted("a", "Files") for _ in counted("ab", "Groups") for _ in counted("ab")]
    assert seen == [("Groups", 0, 2)] * 2 + [("Groups", 1, 2)] * 2


def test_a_runner_counts_its_tasks():
    with watched() as progress:
        seen = [shown(progress) for _ in Runner().map(neg, range(2), "Replicates")]
    assert seen == [("Replicates", 1, 2), ("Replicates", 2, 2)]


def test_a_stage_that_fails_is_closed():
    with watched() as progress, pytest.raises(ZeroDivisionError), stage("Reading", 10) as reading:
        reading.done = 1 // 0
    assert shown(progress) == ("", 0, None)
