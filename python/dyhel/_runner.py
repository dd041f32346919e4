"""Long calls into the library, with progress reports and Ctrl-C."""

from __future__ import annotations

import contextlib
import ctypes
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from . import _library as library
from ._library import CallbackError
from ._pdf import Beams

Progress = Callable[[float], object]

_Made = TypeVar("_Made")
_POLL_SECONDS = 0.1


def _add_cause(failure: BaseException, beams: Beams | None) -> None:
    if isinstance(failure, CallbackError) and beams is not None:
        failure.__cause__ = beams.take_failure()


class Runner:
    """Makes long calls on a thread of their own, so that Python goes on handling signals."""

    def __init__(self, threads: int, progress: Progress | None) -> None:
        self._progress = progress
        self._monitor = library.Monitor()
        self.options = library.Options(
            size=ctypes.sizeof(library.Options),
            threads=library.as_int("threads", threads),
            progress=ctypes.cast(library.function("monitor_progress"), ctypes.c_void_p),
            progress_user=ctypes.addressof(self._monitor),
            ranks=1,
        )
        self._turn = threading.Lock()

    def run(self, work: Callable[[], _Made], beams: Callable[[], Beams | None]) -> _Made:
        """`work` must hold on to all that the library uses: it may outlive an interrupted call.

        `beams` gives the Python densities in use, whose exception is the cause if a callback fails.
        """
        outcome: Future[_Made] = Future()
        abandoned = threading.Event()

        def target() -> None:
            with self._turn:
                self._monitor.fraction, self._monitor.cancel = 0, 0
                try:
                    if abandoned.is_set():
                        raise library.Error("cancelled")
                    outcome.set_result(work())
                except BaseException as failure:
                    _add_cause(failure, beams())
                    outcome.set_exception(failure)

        try:
            threading.Thread(target=target, name="dyhel", daemon=True).start()
            while not wait([outcome], _POLL_SECONDS).done:
                self._report(self._monitor.fraction)
        except BaseException:
            abandoned.set()
            self._stop(outcome)
            raise
        made = outcome.result()
        self._report(1.0)
        return made

    def run_here(self, work: Callable[[], _Made], beams: Callable[[], Beams | None]) -> _Made:
        """The same on the caller's thread and with no reports, for work that is soon over."""
        with self._turn:
            self._monitor.cancel = 0
            try:
                return work()
            except CallbackError as failure:
                _add_cause(failure, beams())
                raise

    def _report(self, fraction: float) -> None:
        if self._progress is not None:
            self._progress(fraction)

    def _stop(self, outcome: Future[_Made]) -> None:
        """Waits for the library to notice. A second Ctrl-C leaves it to finish on its own."""
        with contextlib.suppress(KeyboardInterrupt):
            while self._turn.locked() and not outcome.done():
                self._monitor.cancel = 1
                wait([outcome], _POLL_SECONDS)
