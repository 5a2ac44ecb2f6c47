import json
import multiprocessing
import os
import signal
import sys

import pytest

from pcdesk.desk.ingest import importing
from pcdesk.desk.parallel import processes
from pcdesk.engine.errors import UnusableValue
from tests.made import run_json, write
from tests.store.desks import finish, start, texts


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(processes, "core_count", lambda: 2)


def test_workers_give_what_one_process_gives(capsys, tmp_path, monkeypatch, two_cores):
    folder = write(tmp_path / "in", *texts(0, 40), "CCSDS_CDM_VERS = 1.0\nbroken")
    alone = run_json(capsys, "assess", folder, status=1)
    monkeypatch.setattr(processes, "LEAST_TASKS", 2)
    monkeypatch.setattr(importing, "FILES_PER_TASK", 5)
    monkeypatch.setattr(processes, "_may_fork", lambda: False)
    monkeypatch.setattr(importing, "read_source", None)  # only a worker can still read
    assert run_json(capsys, "assess", folder, status=1) == alone
    assert multiprocessing.active_children() == []


def test_a_command_of_its_own_gives_the_same(capsys, tmp_path):
    """Without threads or Qt, its workers are forked where the system allows it."""
    folder = write(tmp_path / "in", *texts(0, 60))
    first = "from pcdesk.desk.parallel import processes\nprocesses.LEAST_TASKS = 2"
    status, out, err = finish(start("assess", folder, "--json", first=first))
    assert (status, "Traceback" in err) == (0, False)
    assert json.loads(out) == run_json(capsys, "assess", folder)


def test_few_tasks_start_no_worker(two_cores):
    with processes.processes(map) as runner:
        assert list(runner(lambda _: os.getpid(), range(3))) == [os.getpid()] * 3


def test_a_worker_that_dies_is_told_in_words(two_cores):
    with processes.processes(map) as runner, pytest.raises(UnusableValue, match="was ended"):
        list(runner(os._exit, [1] * processes.LEAST_TASKS))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no signal masks")
def test_ctrl_c_does_not_reach_a_worker_that_is_starting(two_cores, capfd):
    tasks = range(processes.LEAST_TASKS)

    class Interrupting(int):
        def __reduce__(self):
            for worker in multiprocessing.active_children():
                os.kill(worker.pid, signal.SIGINT)
            return int, (int(self),)

    with processes.processes(map) as runner:
        assert list(runner(abs, map(Interrupting, tasks))) == list(tasks)
    assert capfd.readouterr().err == ""
    assert signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, [])
