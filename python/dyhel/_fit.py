"""Prepared calculations."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _library as library
from ._calculate import warn
from ._card import Card, CardSource, flatten
from ._events import aligned
from ._library import Floats, Handle, InputError
from ._pdf import Beams
from ._result import HELICITIES, Result
from ._runner import Progress, Runner

_Made = TypeVar("_Made")


def _setter_of(key: str) -> tuple[str, str]:
    """The library's call that changes this number in a fit, and its name there."""
    if key.startswith("resummation."):
        return "fit_set_resummation", key.rpartition(".")[2]
    return "fit_set_scale" if key in ("mu_r", "mu_f") else "fit_set_electroweak", key


def _address(name: str, array: Floats, bins: int) -> int:
    """Of an array that the library is to fill with nine numbers for each bin."""
    if not (
        isinstance(array, np.ndarray)
        and array.dtype == np.float64
        and array.flags.carray
        and array.size == bins * len(HELICITIES)
        and array.shape[-1] == len(HELICITIES)
    ):
        raise InputError(
            f"{name}: expected a writable, contiguous array of float64 with {bins} bins and a last "
            f"axis of {len(HELICITIES)}"
        )
    return array.ctypes.data


def _warn_of(shortfall: str | None) -> None:
    """With the names that a fit's calls have in Python."""
    if shortfall is not None:
        warn((), shortfall.replace("dyhel_fit_", "Fit."), depth=2)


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
        self._card, self._runner = Card(card, settings), Runner(threads, progress)
        self._beams = self._card.beams
        self._handle = self._runner.run(
            lambda: Handle("fit", "fit_prepare", self._card.handle, self._runner.options),
            lambda: self._beams,
        )
        # The library may still refer to densities after a change that failed half way.
        self._held: list[Beams] = []
        self._said: set[str] = set()
        self.bins: int = library.function("fit_bins")(self._handle)
        warn(self._card.notes, None)

    def _after(
        self,
        work: Callable[[], _Made],
        brief: bool,
        /,
        member: int | None = None,
        pdf: Any = None,
        **inputs: Any,
    ) -> _Made:
        """Makes the changes, and then does the work, which is `brief` if they are all numbers."""
        if member is not None and pdf is not None:
            raise InputError("give member or pdf, not both")
        numbers = [(key, float(value)) for key, value in flatten(inputs)]
        chosen = None if member is None else library.as_int("member", member)
        beams = None if pdf is None else Beams(pdf)

        def both() -> _Made:
            for key, value in numbers:
                setter, name = _setter_of(key)
                library.call(setter, self._handle, library.encode(name), value)
            if chosen is not None:
                library.call("fit_set_member", self._handle, chosen)
            if beams is not None:
                self._held.append(beams)
                self._beams = beams
                library.call("fit_set_pdf", self._handle, *beams.handles)
                self._held = [beams]
            return work()

        brief = brief and chosen is None and beams is None and "mu_f" not in inputs
        return (self._runner.run_here if brief else self._runner.run)(both, lambda: self._beams)

    def evaluate(self, *, member: int | None = None, pdf: Any = None, **inputs: Any) -> Result:
        """The bins after these changes, each of which holds until it is changed again.

        `member` is another member of the card's PDF set, and `pdf` is as for `run`: pass it again
        whenever its values change. The others are `mu_r`, `mu_f` and the numbers under
        `electroweak` in a card, as in `sin2=0.231` or `ckm={"ud": 0.974}`, and those of the
        resummation, as in `resummation={"lambda2": 0.3}`. If one change is refused, those before
        it hold.
        """
        made = self._after(
            lambda: Handle("result", "fit_evaluate", self._handle), False, member, pdf, **inputs
        )
        result = Result(made)
        warn([note for note in result.notes if note not in self._said], made.shortfall)
        self._said.update(result.notes)
        return result

    def values(
        self, *, out: Floats | None = None, errors: Floats | None = None, **changes: Any
    ) -> Floats:
        """For minimisers: the nine σ_i of each bin, smooth in all inputs and bounded in time.

        The changes are those of `evaluate`. It fills and returns `out`, or else a new array of
        shape (bins, 9), and fills `errors` likewise if that is given. It never refines: a
        PrecisionWarning says when to call `refine`.
        """
        sigma = np.empty((self.bins, len(HELICITIES))) if out is None else out

        def fill() -> str | None:
            of_errors = None if errors is None else _address("errors", errors, self.bins)
            return library.call(
                "fit_values", self._handle, _address("out", sigma, self.bins), of_errors
            )

        _warn_of(self._after(fill, True, **changes))
        return sigma

    def refine(self, **changes: Any) -> None:
        """Refines the fit if `values` misses the precision after these changes."""
        _warn_of(self._after(lambda: library.call("fit_refine", self._handle), False, **changes))

    def _at_events(self, where: list[Floats], changes: dict[str, Any]) -> tuple[Floats, Floats]:
        sigma, errors = np.empty((*where[0].shape, len(HELICITIES))), np.empty(where[0].shape)
        arrays = [library.pointer(array) for array in (*where, sigma, errors)]
        self._after(
            lambda: library.call("fit_sigma", self._handle, errors.size, *arrays), False, **changes
        )
        return sigma, errors

    def sigma(self, m: ArrayLike, qt: ArrayLike, y: ArrayLike, **changes: Any) -> Floats:
        """The nine dσ_i/(dm dqT dy) in pb/GeV² along a new last axis, for weighting events.

        The events lie within the outer edges of the card's bins. The changes are those of
        `evaluate`.
        """
        return self._at_events(aligned(m=m, qt=qt, y=y), changes)[0]

    def sigma_error(self, m: ArrayLike, qt: ArrayLike, y: ArrayLike, **changes: Any) -> Floats:
        """For each event, a bound on the errors of `sigma`."""
        return self._at_events(aligned(m=m, qt=qt, y=y), changes)[1]
