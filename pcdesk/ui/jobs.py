"""All work runs here, in QThreadPools, and reports back on the GUI thread."""

import inspect
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, QThreadPool, QTimer, Signal

from pcdesk.desk.parallel.runners import FutureRunner, core_count
from pcdesk.engine.errors import UserFacingError
from pcdesk.engine.progress import Cancelled, Progress, right_of_way

log = logging.getLogger(__name__)
# The text of these is shown to the operator as it is. Any other exception is a bug.
PLAIN_ERRORS = (UserFacingError, OSError)
_STACK_BYTES = 16 * 1024**2  # the compiler recurses deeply, and macOS gives a thread 512 KiB


@dataclass(eq=False)
class Job:
    name: str | None
    progress: Progress = field(init=False)
    state: tuple[str, int, int] | None = None  # None until it reports; such a job is not shown
    replaced: bool = False  # a newer job has taken its name, so its results are dropped

    def __post_init__(self) -> None:
        self.progress = Progress(self._note)

    def _note(self, text: str, done: int, total: int) -> None:
        self.state = (text, done, total)


class Jobs(QObject):
    refused = Signal(str)  # the text of a plain error
    crashed = Signal(object)  # the exception
    _call = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.active: list[Job] = []
        # Jobs wait for their tasks, so the two cannot share a pool. Writes keep their order.
        self._jobs, self._tasks, self._writes = map(self._pool, (8, core_count(), 1))
        self.runner = FutureRunner(self._submit, core_count())
        self._closed = False
        self._call.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        work: Callable[[Progress], Any],
        on_result: Callable[[Any], object] | None = None,
        *,
        name: str | None = None,
        on_end: Callable[[bool], object] | None = None,
        write: bool = False,
    ) -> None:
        """Run `work`. If it is a generator, each thing it yields is a result.

        It replaces a running job of the same `name`. `on_end` is told whether it ran to its end.
        A `write` is short, runs after the earlier ones, and is finished even on closing.
        """
        if name is not None:
            self.drop(name)
        job = Job(name)
        if not self._closed:
            self.active.append(job)
            pool = self._writes if write else self._jobs
            pool.start(partial(self._run, job, work, on_result, on_end))

    def start_stepwise(self, work: Callable[[Progress], Iterator[None]]) -> None:
        """Run work that needs the GUI thread, taking one step in each turn of the event loop."""
        job = Job(None)
        steps = work(job.progress)

        def step() -> None:
            try:
                next(steps)
            except Exception as error:
                self.active.remove(job)
                if isinstance(error, PLAIN_ERRORS):
                    self.refused.emit(str(error))
                elif not isinstance(error, StopIteration | Cancelled):
                    self.crashed.emit(error)
            else:
                QTimer.singleShot(1, self, step)

        self.active.append(job)
        step()

    def post(self, call: Callable[[], object]) -> None:
        """From any thread: call this on the GUI thread."""
        self._call.emit(call)

    def running(self, name: str) -> bool:
        return any(job.name == name and not job.replaced for job in self.active)

    def drop(self, name: str) -> None:
        for job in self.active:
            if job.name == name:
                job.replaced = True
                job.progress.cancel()

    def shown(self) -> list[Job]:
        return [job for job in self.active if job.state is not None and not job.replaced]

    def cancel(self, name: str | None = None) -> None:
        for job in self.shown():
            if name in (None, job.name):
                job.progress.cancel()

    def close(self, wait_ms: int = -1) -> bool:
        """False if something that cannot be stopped, such as a compilation, is still running."""
        self._closed = True
        for job in self.active:
            job.progress.cancel()
        self._writes.waitForDone()
        return self._jobs.waitForDone(wait_ms) and self._tasks.waitForDone(wait_ms)

    def _pool(self, threads: int) -> QThreadPool:
        pool = QThreadPool(self)
        pool.setMaxThreadCount(threads)
        pool.setStackSize(_STACK_BYTES)
        return pool

    def _deliver(self, call: Callable[[], object]) -> None:
        if not self._closed:
            with right_of_way.taken():
                call()

    def _run(
        self,
        job: Job,
        work: Callable[[Progress], Any],
        on_result: Callable[[Any], object] | None,
        on_end: Callable[[bool], object] | None,
    ) -> None:
        finished = False
        try:
            returned = work(job.progress)
            for result in returned if inspect.isgenerator(returned) else [returned]:
                self.post(partial(self._hand_over, job, on_result, result))
            finished = True
        except Cancelled:
            pass
        except PLAIN_ERRORS as error:
            log.warning("A job was refused", exc_info=error)
            self.post(partial(self._hand_over, job, self.refused.emit, str(error)))
        except Exception as error:
            self.post(partial(self.crashed.emit, error))
        finally:
            self.post(partial(self._end, job, on_end, finished))

    def _hand_over(self, job: Job, receiver: Callable[[Any], object] | None, value: object) -> None:
        if receiver is not None and not job.replaced:
            receiver(value)

    def _end(self, job: Job, on_end: Callable[[bool], object] | None, finished: bool) -> None:
        self.active.remove(job)
        self._hand_over(job, on_end, finished)

    def _submit(self, function: Callable[[Any], Any], task: Any) -> Future[Any]:
        future: Future[Any] = Future()

        def run() -> None:
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(function(task))
                except Exception as error:
                    future.set_exception(error)

        self._tasks.start(run)
        return future
