"""Every cluster here is started by the test, on loopback."""

import json
import logging
import os
import socket
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import pcdesk
from pcdesk.desk.parallel import cluster as module
from pcdesk.desk.parallel.cluster import cluster
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit import iers
from pcdesk.engine.synthetic.ephemerides import ephemeris_from
from pcdesk.formats.errors import InputError
from pcdesk.formats.oem.write import write_oem
from pcdesk.store import iers_files
from tests import made
from tests.iers_files import FAR_DAY, finals
from tests.store.desks import finish, refusal, start

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")


@contextmanager
def started(workers, **more):
    with distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
        **more,
    ) as local:
        yield local


@pytest.fixture(scope="module")
def address():
    with started(2) as local:
        yield local.scheduler_address


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(module, "CONNECT_WAIT_S", 0.5)
    monkeypatch.setattr(module, "WORKER_WAIT_S", 0.1)


@pytest.fixture
def messages(tmp_path):
    radials = enumerate([made.RED, made.YELLOW, made.GREEN] * 7)
    return made.write(tmp_path / "in", *(made.cdm(m, pair=("1", f"2{n}")) for n, m in radials))


def _die_once(job):
    """The first worker to get here is killed, with this task in hand."""
    witness, function, task = job
    if witness is not None and not Path(witness).exists():
        Path(witness).write_text(str(os.getpid()))
        psutil.Process().kill()
    return function(task)


def _refuse(line):
    raise InputError("a.oem", line, "no good")


def _ephemerides(folder):
    def written(name, body):
        table = ephemeris_from(body, made.PAST, made.PAST - 600, made.PAST + 600, 60.0, name, name)
        (folder / name).write_text(write_oem(table))
        return folder / name

    others = [written(f"{m:.0f}", made.conjunction(m).secondary) for m in (made.RED, made.YELLOW)]
    return written("1", made.conjunction().primary), *others


def test_assess_and_eph_give_what_threads_give(address, messages, tmp_path, capsys):
    for command, key in (
        (("assess", messages), "pc"),
        (("eph", *_ephemerides(tmp_path), "--hbr", 10), "nc"),
    ):
        on_threads = made.run_json(capsys, *command)
        assert on_threads[0][key] == pytest.approx(made.small_disc_pc(made.RED), rel=0.05, abs=0)
        assert made.run_json(capsys, *command, "--cluster", address) == on_threads


def test_an_error_in_a_task_arrives_as_itself(address):
    with cluster(address) as runner, pytest.raises(InputError) as raised:
        list(runner(_refuse, [7]))
    assert (raised.value.file, raised.value.line) == ("a.oem", 7)


def test_sample_gives_what_threads_give_though_a_worker_is_killed(
    address, messages, tmp_path, capsys, monkeypatch
):
    command = "sample", messages / "000.cdm", "--estimator", "monte-carlo", "--max-samples", 200000
    on_threads, witness = made.run_json(capsys, *command), tmp_path / "killed"
    submit, sent = module._Link.submit, []

    def submit_with_a_kill(link, function, task):
        sent.append(task)
        return submit(link, _die_once, (witness if len(sent) == 2 else None, function, task))

    monkeypatch.setattr(module._Link, "submit", submit_with_a_kill)
    assert made.run_json(capsys, *command, "--cluster", address) == on_threads
    assert on_threads["hits"] > 100
    assert not psutil.pid_exists(int(witness.read_text()))


def test_the_local_cluster_is_silent_stays_on_loopback_and_ends(messages, capsys):
    report = """
import json, psutil
from pcdesk.desk.parallel import cluster
check = cluster._Link.check_versions
def check_and_report(link):
    check(link)
    family = [psutil.Process(), *psutil.Process().children(recursive=True)]
    found = [c.laddr for p in family for c in p.net_connections() if c.status == "LISTEN"]
    workers = list(link.client.run(__import__("os").getpid).values())
    json.dump([found, workers], open(sys.argv[2] + ".json", "w"))
cluster._Link.check_versions, cluster.core_count = check_and_report, lambda: 1
"""
    on_threads = made.run(capsys, "assess", messages, "--json")
    process = start("assess", messages, "--json", "--cluster", "local", first=report)
    assert finish(process) == (0, on_threads[1], on_threads[2])
    listening, workers = json.loads(Path(f"{messages}.json").read_text())
    assert [psutil.pid_exists(worker) for worker in workers] == [False]
    with socket.create_server(("127.0.0.1", 0)):
        if not any(each.status == "LISTEN" for each in psutil.Process().net_connections()):
            pytest.skip("this system does not list a process's listening sockets")
    assert {host for host, _ in listening} == {"127.0.0.1"}
    assert not {port for _, port in listening} & {8786, 8787}


def test_without_dask(messages, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "extra [cluster]" in refusal(*made.run(capsys, "assess", messages, "--cluster", "local"))


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer(messages, capsys, impatient, listens):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listens:
            ours.listen()
        silent = f"127.0.0.1:{ours.getsockname()[1]}"
        line = refusal(*made.run(capsys, "assess", messages, "--cluster", silent))
    assert f"no Dask scheduler answers at {silent}" in line


@pytest.mark.parametrize("wrong", ["127.0.0.1", "carrier-pigeon://127.0.0.1"])
def test_an_address_that_is_none(messages, capsys, impatient, wrong):
    assert "tcp://HOST" in refusal(*made.run(capsys, "assess", messages, "--cluster", wrong))


def test_a_cluster_with_no_workers(messages, capsys, impatient):
    with started(0) as local:
        line = refusal(*made.run(capsys, "assess", messages, "--cluster", local.scheduler_address))
    assert "has no workers" in line


def test_losing_the_last_worker_and_then_the_scheduler(impatient):
    with started(1, processes=False) as local, cluster(local.scheduler_address) as runner:
        assert list(runner(abs, [-1, 2])) == [1, 2]
        local.scale(0)
        local.sync(local._correct_state)
        with pytest.raises(ValueError, match="has no workers"):
            list(runner(abs, [-1]))
        local.close()
        with pytest.raises(OSError, match=r"connection .* was lost"):
            list(runner(abs, [-1]))


def test_a_task_that_ends_its_workers(tmp_path):
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        started(1) as local,
        cluster(local.scheduler_address) as runner,
        pytest.raises(OSError, match="short of memory"),
    ):
        list(runner(_die_once, [(tmp_path / "killed", abs, -1)]))


def test_workers_with_another_pcdesk_or_none(address, messages, capsys, monkeypatch):
    def refused():
        return refusal(*made.run(capsys, "assess", messages, "--cluster", address))

    with cluster(address) as runner, monkeypatch.context() as patch:
        patch.setattr(module, "VERSION", "0.9")
        assert f"has pcdesk {pcdesk.__version__}" in refused()
        with pytest.raises(ValueError, match=r"Install pcdesk 0\.9"):  # as if it joined later
            list(runner(abs, [-1]))

    hide = "import sys; sys.modules.update({n: None for n in sys.modules if 'pcdesk' in n})"
    with started(1) as bare, cluster(address := bare.scheduler_address) as runner:
        with distributed.Client(bare) as client:
            client.run(exec, hide, {})
        assert "has no pcdesk" in refused()
        with pytest.raises(ValueError, match="on every worker"):
            list(runner(abs, [-1]))


def _measured_until(_):
    return iers.tables().orientation.measured_until


def test_workers_use_the_iers_tables_of_the_desk_or_refuse(address, tmp_path):
    (tmp_path / "finals").write_text(finals(FAR_DAY, 9))
    iers_files.load(tmp_path / "finals")
    with cluster(address) as runner:
        assert set(runner(_measured_until, range(4))) == {FAR_DAY + 8}
        (tmp_path / "finals").write_text(finals(FAR_DAY, 10))
        iers_files.load(tmp_path / "finals")
        with pytest.raises(UnusableValue, match="other IERS tables"):
            list(runner(_measured_until, [0]))
