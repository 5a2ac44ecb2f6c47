import multiprocessing
import os

import pytest

from pcdesk.desk.ingest import importing
from pcdesk.desk.parallel import processes
from pcdesk.engine.errors import UnusableValue
from tests.made import run_json, write
from tests.store.desks import texts


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(processes, "core_count", lambda: 2)


def test_workers_give_what_one_process_gives(capsys, tmp_path, monkeypatch, two_cores):
    folder = write(tmp_path / "in", *texts(0, 40), "CCSDS_CDM_VERS = 1.0\nbroken")
    alone = run_json(capsys, "assess", folder, status=1)
    monkeypatch.setattr(processes, "LEAST_TASKS", 2)
    monkeypatch.setattr(importing, "FILES_PER_TASK", 5)
    monkeypatch.setattr(importing, "read_source", None)  # only a worker can still read
    assert run_json(capsys, "assess", folder, status=1) == alone
    assert multiprocessing.active_children() == []


def test_few_tasks_start_no_worker(two_cores):
    with processes.processes(map) as runner:
        assert list(runner(lambda _: os.getpid(), range(3))) == [os.getpid()] * 3


def test_a_worker_that_dies_is_told_in_words(two_cores):
    with processes.processes(map) as runner, pytest.raises(UnusableValue, match="was ended"):
        list(runner(os._exit, [1] * processes.LEAST_TASKS))
