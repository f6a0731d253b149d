"""Work off the interface thread, where the newest request wins."""

import contextlib
import threading
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, Signal

from slabdesk.model.problems import Cancelled, PlanError

#: Given ``cancelled()``, a job yields ever better results. It is dropped after any of them once a newer job waits.
Job = Callable[[Callable[[], bool]], Iterable[Any]]


class _Request(NamedTuple):
    number: int
    job: Job
    receive: Callable[[Any], None]


class Runner(QObject):
    """Runs one job at a time, and hands its results to the interface thread.

    With ``patient``, a result still arrives when a newer job is waiting, so that a stream of requests shows something.
    """

    failed = Signal(str)
    finished = Signal()
    _arrived = Signal(object)

    def __init__(self, parent: QObject, patient: bool = False) -> None:
        super().__init__(parent)
        self._patient = patient
        self._lock = threading.Lock()
        self._waiting: _Request | None = None
        self._thread: threading.Thread | None = None
        self._newest = self._dropped = self._done = 0
        self._arrived.connect(self._call, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return max(self._done, self._dropped) < self._newest

    def start(self, job: Job, receive: Callable[[Any], None]) -> None:
        with self._lock:
            self._newest += 1
            self._waiting = _Request(self._newest, job, receive)
            if self._thread is None:
                self._thread = threading.Thread(target=self._work, name="slabdesk results")
                self._thread.start()

    def run(self, work: Callable[[], Any], receive: Callable[[Any], None]) -> None:
        """Start a job that has one result."""
        self.start(lambda _cancelled: [work()], receive)

    def cancel(self) -> None:
        with self._lock:
            self._waiting, self._dropped = None, self._newest

    def stop(self) -> None:
        """Cancel, and wait for the job in hand to let go."""
        self.cancel()
        if thread := self._thread:
            thread.join()

    def _work(self) -> None:
        while True:
            with self._lock:
                request, self._waiting = self._waiting, None
                if request is None:
                    self._thread = None
                    return
            self._serve(request)

    def _serve(self, request: _Request) -> None:
        def cancelled() -> bool:
            return request.number < self._newest or request.number <= self._dropped

        error = None
        try:
            for result in request.job(cancelled):
                self._post(lambda result=result: self._deliver(request, result))  # type: ignore[misc]
                if cancelled():
                    break
        except Cancelled:
            pass
        except Exception as caught:
            error = caught
        self._post(lambda: self._finish(request, error))

    def _post(self, call: Callable[[], None]) -> None:
        with contextlib.suppress(RuntimeError):  # the window has gone
            self._arrived.emit(call)

    def _call(self, call: Callable[[], None]) -> None:
        call()

    def _deliver(self, request: _Request, result: object) -> None:
        if request.number > self._dropped and (self._patient or request.number == self._newest):
            request.receive(result)

    def _finish(self, request: _Request, error: Exception | None) -> None:
        self._done = request.number
        if request.number < self._newest or request.number <= self._dropped:
            return
        if isinstance(error, OSError):
            self.failed.emit(f"{error.filename}: {error.strerror}")
        elif error is not None:
            self.failed.emit(str(error))
        self.finished.emit()
        if error is not None and not isinstance(error, PlanError | OSError):
            raise error  # a fault of ours: the window's handler keeps the drawing safe
