"""A Runner on a Dask cluster. This is the one place where pcdesk uses the network."""

import asyncio
import logging
import pickle
import pkgutil
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from pcdesk.desk.parallel.runners import FutureRunner, core_count
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.orbit import iers
from pcdesk.engine.progress import Runner
from pcdesk.engine.version import VERSION

CONNECT_WAIT_S = 10.0
WORKER_WAIT_S = 30.0  # for a first worker, and for a new one when the last is lost
_LOOK_EVERY_S = 0.5
_LOOPBACK = "127.0.0.1"
_INSTALL = f"Install pcdesk {VERSION} on every worker."


@contextmanager
def cluster(address: str) -> Iterator[Runner]:
    """`address` is a scheduler's, or "local". Raises ValueError or OSError, in one line."""
    with ExitStack() as stack:
        stack.enter_context(_quiet_dask())
        scheduler = stack.enter_context(_local_cluster()) if address == "local" else address
        client = stack.enter_context(_connect(scheduler))
        link = _Link(
            client, "the local cluster" if address == "local" else f"the cluster {address}"
        )
        with link.plain_errors():
            threads = link.wait_for_workers()
            link.check_versions()
            link.send_tables()
        yield FutureRunner(link.submit, threads)


@contextmanager
def _quiet_dask() -> Iterator[None]:
    try:
        import dask
        import distributed
    except ImportError:
        if getattr(sys, "frozen", False):
            advice = "this application comes without it: use pcdesk from its Python package"
        else:
            advice = "it is not installed: install pcdesk with the extra [cluster]"
        raise UnusableValue(f"--cluster needs Dask, and {advice}.") from None
    log = logging.getLogger(distributed.__name__)
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        # A local cluster serves no pages, and a large ephemeris is no mistake.
        settings = {
            "distributed.scheduler.http.routes": [],
            "distributed.worker.http.routes": [],
            "distributed.admin.large-graph-warning-threshold": "1 TB",
        }
        with dask.config.set(settings), warnings.catch_warnings():
            warnings.filterwarnings("ignore", module=r"distributed\.")
            yield
    finally:
        log.setLevel(level)


@contextmanager
def _local_cluster() -> Iterator[str]:
    from distributed import LocalCluster

    with (
        tempfile.TemporaryDirectory(prefix="pcdesk-", ignore_cleanup_errors=True) as scratch,
        LocalCluster(
            n_workers=core_count(),
            threads_per_worker=1,
            host=_LOOPBACK,
            scheduler_port=0,
            # Without an address Dask would listen on port 8787, dashboard or not.
            dashboard_address=f"{_LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            local_directory=scratch,
            silence_logs=logging.CRITICAL,
        ) as local,
    ):
        yield local.scheduler_address


def _connect(address: str) -> Any:
    from distributed import Client

    try:
        asyncio.run(asyncio.wait_for(_greet(address), CONNECT_WAIT_S))
        return Client(address, timeout=CONNECT_WAIT_S, set_as_default=False)
    except OSError:  # a timeout is an OSError too
        raise OSError(
            f"no Dask scheduler answers at {address}. Check the address, or leave out --cluster."
        ) from None
    except (ValueError, TypeError) as error:
        cause = str(error).partition("\n")[0]
        raise UnusableValue(
            f"--cluster takes `local` or an address such as tcp://HOST:8786, not {address}: {cause}"
        ) from None


async def _greet(address: str) -> None:
    """Dask's client waits for ever on a port that is open but silent."""
    from distributed import Security
    from distributed.comm import connect

    link = await connect(address, CONNECT_WAIT_S, **Security().get_connection_args("client"))
    await link.close()


@dataclass(frozen=True)
class _Link:
    client: Any
    name: str

    def submit(self, function: Callable[[Any], Any], task: Any) -> "_Future":
        with self.plain_errors():
            sealed = pickle.dumps(_Call(pickle.dumps((function, task, iers.tables().digest))))
            return _Future(self, self.client.submit(pickle.loads, sealed, pure=False))

    def wait_for_workers(self) -> int:
        """The number of their threads."""
        deadline = time.monotonic() + WORKER_WAIT_S
        while not (threads := sum(self.client.nthreads().values())):
            if time.monotonic() > deadline:
                raise UnusableValue(
                    f"{self.name} has no workers. Start some, or leave out --cluster."
                )
            time.sleep(_LOOK_EVERY_S)
        return threads

    def check_versions(self) -> None:
        answers = self.client.run(
            pkgutil.resolve_name, "pcdesk.engine.version:VERSION", on_error="return"
        )
        for worker, answer in answers.items():
            if isinstance(answer, ImportError):
                raise UnusableValue(f"the worker {worker} has no pcdesk. {_INSTALL}")
            if isinstance(answer, str) and answer != VERSION:
                raise UnusableValue(f"the worker {worker} has pcdesk {answer}. {_INSTALL}")

    def send_tables(self) -> None:
        """A worker that misses this is caught by the check around each task."""
        sealed = pickle.dumps(_Tables(iers.portable_tables()))
        self.client.run(pickle.loads, sealed, on_error="ignore")

    @contextmanager
    def plain_errors(self) -> Iterator[None]:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        try:
            yield
        except KilledWorker:
            raise OSError(
                f"one task ended several workers of {self.name}. They may be short of memory."
            ) from None
        except Exception as error:
            if self.client.status != "running" or isinstance(
                error, CancelledError | CommClosedError
            ):
                raise OSError(f"the connection to {self.name} was lost. Try again.") from None
            if isinstance(error, ImportError):  # on a worker that joined later
                raise UnusableValue(f"a worker of {self.name} says: {error}. {_INSTALL}") from None
            raise


@dataclass(frozen=True)
class _Future:
    link: _Link
    future: Any

    def result(self) -> Any:
        """Dask runs a lost worker's tasks again, but would wait for ever if none is left."""
        with self.link.plain_errors():
            while not self.future.done():
                with suppress(TimeoutError):
                    return pickle.loads(self.future.result(timeout=_LOOK_EVERY_S))
                self.link.wait_for_workers()
            return pickle.loads(self.future.result())

    def cancel(self) -> None:
        self.future.release()  # the scheduler drops a task that nobody wants


@dataclass(frozen=True)
class _Tables:
    """Unpickling this makes a worker use the IERS tables."""

    tables: iers.Tables

    def __reduce__(self) -> tuple[Callable[[iers.Tables], None], tuple[iers.Tables]]:
        return iers.use, (self.tables,)


@dataclass(frozen=True)
class _Call:
    """Unpickling this runs the task.

    Dask then carries only bytes: the scheduler needs no pcdesk, and Dask cannot take a task's
    lists and tuples apart as it does with arguments.
    """

    work: bytes

    def __reduce__(self) -> tuple[Callable[[str, bytes], bytes], tuple[str, bytes]]:
        return _run_on_worker, (VERSION, self.work)


def _run_on_worker(version: str, work: bytes) -> bytes:
    if version != VERSION:  # it may have joined after the workers were checked
        raise UnusableValue(
            f"a worker has pcdesk {VERSION}. Install pcdesk {version} on every worker."
        )
    function, task, digest = pickle.loads(work)
    _check_tables(digest)
    result = function(task)
    _check_tables(digest)  # another user of the cluster may have sent theirs meanwhile
    return pickle.dumps(result)


def _check_tables(digest: str) -> None:
    if iers.tables().digest != digest:
        raise UnusableValue(
            "a worker has other IERS tables: it joined late, or someone else sent theirs. "
            "Try again."
        )
