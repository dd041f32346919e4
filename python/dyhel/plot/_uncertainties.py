"""From the uncertainties that a table lists to those that χ² needs."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from .. import InputError
from .._library import Floats
from ._measurement import Errors, Range
from ._text import SMALLEST, listed

Shifts = tuple[float, float]
"""Where a source moves the value when it goes down, and up. Both may have the same sign."""

_CORRELATED = re.compile(r"(?<![a-z])cor(r|rel|related)?(?![a-z])|lumi", re.I)
_UNCORRELATED = re.compile(r"(un|non|not)[\s_-]*cor|(?<![a-z])stat", re.I)
_TOTAL = re.compile(r"[\W_]*(tot(al)?|overall)[\W_]*(unc\.?|uncert\w*|err\w*)?[\W_]*", re.I)
_SYSTEMATIC = re.compile(r"sys(t(ematics?)?)?", re.I)
_STATISTICAL = re.compile(r"(?<![a-z])stat", re.I)
# How far rounding in a published matrix may take it from symmetry, or its diagonal from 1.
_ROUNDING = 1e-2


def correlated_labels(labels: Collection[str], chosen: Collection[str] | None) -> set[str]:
    """The sources that move all bins together: those chosen, else those whose label says so."""
    if chosen is None:
        return {s for s in labels if _CORRELATED.search(s) and not _UNCORRELATED.search(s)}
    for label in chosen:
        if label not in labels:
            raise InputError(f"there is no uncertainty {label!r}, only {listed(labels)}")
    return set(chosen)


def _in_quadrature(sources: Collection[Shifts]) -> Range:
    return (
        math.hypot(*(min(*shifts, 0) for shifts in sources)),
        math.hypot(*(max(*shifts, 0) for shifts in sources)),
    )


def _whole(sources: Mapping[str, Shifts]) -> Range:
    """A total stands for its parts, and so does a total of the systematic ones."""
    if totals := [shifts for label, shifts in sources.items() if _TOTAL.fullmatch(label)]:
        return _in_quadrature(totals[:1])
    if sums := [s for label, s in sources.items() if _TOTAL.fullmatch(_SYSTEMATIC.sub("", label))]:
        return _in_quadrature([sums[0], *_statistical(sources)])
    return _in_quadrature(sources.values())


def _statistical(sources: Mapping[str, Shifts]) -> list[Shifts]:
    return [shifts for label, shifts in sources.items() if _STATISTICAL.search(label)]


def combine(sources: Mapping[str, Shifts], correlated: Collection[str]) -> Errors:
    """A two-sided source that is correlated counts with half the distance between its ends."""
    total = _whole(sources)
    if max(total) < SMALLEST:
        raise InputError("uncertainties may not be negative, nor all zero")
    shared = {label: shifts for label, shifts in sources.items() if label in correlated}
    own = {label: shifts for label, shifts in sources.items() if label not in correlated}
    # Where a total is rounded, what its correlated parts leave of it may be less than these.
    least = _in_quadrature(_statistical(own))
    down, up = (
        max(math.sqrt(max(whole**2 - part**2, 0)), floor)
        for whole, part, floor in zip(total, _in_quadrature(shared.values()), least, strict=True)
    )
    return Errors(total, (down, up), {s: (plus - minus) / 2 for s, (minus, plus) in shared.items()})


def from_matrix(
    matrix: Floats, errors: Sequence[Errors], factors: Floats, normalised: bool
) -> list[Errors]:
    """The errors that a matrix of covariances, or of the correlations of `errors`, describes.

    `factors` take the values of the table, to which covariances refer, to those of the points.
    """
    diagonal = np.diag(matrix)
    if (diagonal <= 0).any():
        raise InputError("the matrix needs a positive entry for each bin on its diagonal")
    correlation = matrix / np.outer(np.sqrt(diagonal), np.sqrt(diagonal))
    if any(np.allclose(diagonal, unit, rtol=_ROUNDING) for unit in (1, 100)):
        sizes = np.array([sum(own.total) / 2 for own in errors])
    else:
        sizes = np.sqrt(diagonal) * factors
    if not np.allclose(correlation, correlation.T, rtol=0, atol=_ROUNDING):
        raise InputError("the matrix is not symmetric")
    variances, directions = np.linalg.eigh((correlation + correlation.T) / 2)
    # The sum of a normalised spectrum has no error. No residual points that way, so any will do.
    if normalised and abs(variances[0]) < _ROUNDING:
        variances[0] = 1
    if variances.min() <= 0:
        raise InputError("the matrix is not positive definite")
    shifts = sizes[:, None] * directions * np.sqrt(variances)
    names = [f"eigenvector {k + 1}" for k in range(len(sizes))]
    return [
        Errors((size, size), (0, 0), dict(zip(names, row, strict=True)))
        for size, row in zip(sizes.tolist(), shifts.tolist(), strict=True)
    ]
