"""Running the library: bins and points."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import Any

from ._card import Card, CardSource
from ._library import Handle, Note, PrecisionWarning
from ._result import Result
from ._runner import Progress, Runner


def warn(notes: Iterable[str], shortfall: str | None, depth: int = 1) -> None:
    """`depth` counts our own calls between this one and the user's code."""
    for note in dict.fromkeys(notes):
        if note != shortfall:
            warnings.warn(note, Note, stacklevel=depth + 2)
    if shortfall is not None:
        warnings.warn(shortfall, PrecisionWarning, stacklevel=depth + 2)


def _compute(function: str, card: Card, runner: Runner, *coordinates: float) -> Result:
    def work() -> Handle:
        return Handle("result", function, card.handle, *coordinates, runner.options)

    made = runner.run(work, lambda: card.beams)
    result = Result(made)
    warn(card.notes + result.notes, made.shortfall, depth=2)
    return result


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
    return _compute("run", Card(card, settings), Runner(threads, progress))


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
    return _compute("point", Card(card, settings), Runner(threads, progress), *where)
