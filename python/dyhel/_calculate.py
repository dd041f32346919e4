"""Running the library: bins, points and prepared fits."""

from __future__ import annotations

import contextlib
import ctypes
import operator
import threading
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from typing import Any

from . import _library as library
from ._card import Card, CardSource, flatten
from ._library import CallbackError, Handle, InputError, Note, PrecisionWarning
from ._pdf import Beams
from ._result import Result

Progress = Callable[[float], object]

_POLL_SECONDS = 0.1


def _as_int(name: str, value: int) -> int:
    """ctypes would silently wrap a number that is too large."""
    if ctypes.c_int(operator.index(value)).value != value:
        raise InputError(f"{name}: {value} is out of range")
    return int(value)


class _Runner:
    """Makes long calls on a thread of their own, so that Python goes on handling signals."""

    def __init__(self, threads: int, progress: Progress | None) -> None:
        self._progress = progress
        self._monitor = library.Monitor()
        self.options = library.Options(
            size=ctypes.sizeof(library.Options),
            threads=_as_int("threads", threads),
            progress=ctypes.cast(library.function("monitor_progress"), ctypes.c_void_p),
            progress_user=ctypes.addressof(self._monitor),
            ranks=1,
        )
        self._turn = threading.Lock()

    def run(self, work: Callable[[], Handle], beams: Callable[[], Beams | None]) -> Handle:
        """`work` must hold on to all that the library uses: it may outlive an interrupted call."""
        outcome: Future[Handle] = Future()
        abandoned = threading.Event()

        def target() -> None:
            with self._turn:
                self._monitor.fraction, self._monitor.cancel = 0, 0
                try:
                    if abandoned.is_set():
                        raise library.Error("cancelled")
                    outcome.set_result(work())
                except BaseException as failure:
                    used = beams()
                    if isinstance(failure, CallbackError) and used is not None:
                        failure.__cause__ = used.take_failure()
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

    def _report(self, fraction: float) -> None:
        if self._progress is not None:
            self._progress(fraction)

    def _stop(self, outcome: Future[Handle]) -> None:
        """Waits for the library to notice. A second Ctrl-C leaves it to finish on its own."""
        with contextlib.suppress(KeyboardInterrupt):
            while self._turn.locked() and not outcome.done():
                self._monitor.cancel = 1
                wait([outcome], _POLL_SECONDS)


def _warn(notes: Iterable[str], shortfall: str | None) -> None:
    for note in dict.fromkeys(notes):
        if note != shortfall:
            warnings.warn(note, Note, stacklevel=3)
    if shortfall is not None:
        warnings.warn(shortfall, PrecisionWarning, stacklevel=3)


def run(
    card: CardSource = None,
    /,
    *,
    threads: int = 0,
    progress: Progress | None = None,
    **settings: Any,
) -> Result:
    """The cross sections of the card's bins in pb, for every variation.

    `card` is a YAML card, a DYTurbo card, a result file, a mapping or a Result to repeat. The
    keyword arguments are the keys of a card, and override it; a mapping changes only the entries
    that it names. `pdf` may also be a `neopdf` or `lhapdf` object, a CustomPdf, or one per beam.

    `threads` is 0 for one per core. `progress` is called with the fraction done, and may raise an
    exception to cancel.
    """
    own, runner = Card(card, settings), _Runner(threads, progress)
    made = runner.run(
        lambda: Handle("result", "run", own.handle, runner.options), lambda: own.beams
    )
    result = Result(made)
    _warn(own.notes + result.notes, made.shortfall)
    return result


def point(
    card: CardSource = None,
    /,
    m: float | None = None,
    qt: float | None = None,
    y: float | None = None,
    *,
    threads: int = 0,
    progress: Progress | None = None,
    **settings: Any,
) -> Result:
    """dσ_i/(dm dqT dy) in pb/GeV² at one point. The other arguments are those of `run`."""
    if m is None or qt is None or y is None:
        raise TypeError("point() needs m, qt and y")
    where = float(m), float(qt), float(y)
    own, runner = Card(card, settings), _Runner(threads, progress)
    made = runner.run(
        lambda: Handle("result", "point", own.handle, *where, runner.options), lambda: own.beams
    )
    result = Result(made)
    _warn(own.notes + result.notes, made.shortfall)
    return result


class Fit:
    """Does the expensive work for the card's bins once, and then evaluates them quickly.

    The arguments are those of `run`. The card may have no variations.
    """

    def __init__(
        self,
        card: CardSource = None,
        /,
        *,
        threads: int = 0,
        progress: Progress | None = None,
        **settings: Any,
    ) -> None:
        self._card, self._runner = Card(card, settings), _Runner(threads, progress)
        self._beams = self._card.beams
        self._handle = self._runner.run(
            lambda: Handle("fit", "fit_prepare", self._card.handle, self._runner.options),
            lambda: self._beams,
        )
        # The library may still refer to densities after a change that failed half way.
        self._held: list[Beams] = []
        self._said: set[str] = set()
        _warn(self._card.notes, None)

    def evaluate(self, *, member: int | None = None, pdf: Any = None, **electroweak: Any) -> Result:
        """The bins after these changes, each of which holds until it is changed again.

        `member` is another member of the card's PDF set, and `pdf` is as for `run`: pass it again
        whenever its values change. The others are the numbers under `electroweak` in a card, as
        in `sin2=0.231` or `ckm={"ud": 0.974}`.
        """
        if member is not None and pdf is not None:
            raise InputError("give member or pdf, not both")
        numbers = [(library.encode(key), float(value)) for key, value in flatten(electroweak)]
        chosen = None if member is None else _as_int("member", member)
        beams = None if pdf is None else Beams(pdf)

        def work() -> Handle:
            for key, value in numbers:
                library.call("fit_set_electroweak", self._handle, key, value)
            if chosen is not None:
                library.call("fit_set_member", self._handle, chosen)
            if beams is not None:
                self._held.append(beams)
                self._beams = beams
                library.call("fit_set_pdf", self._handle, *beams.handles)
                self._held = [beams]
            return Handle("result", "fit_evaluate", self._handle)

        made = self._runner.run(work, lambda: self._beams)
        result = Result(made)
        _warn([note for note in result.notes if note not in self._said], made.shortfall)
        self._said.update(result.notes)
        return result
