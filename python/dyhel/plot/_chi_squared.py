"""χ² with uncorrelated, two-sided and correlated errors."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from .. import InputError
from ._measurement import Point

# Where all of a point's error is correlated, this share stands in for the rest. It changes χ² by
# its square.
_LEAST_UNCORRELATED = 1e-6
_MOST_ENTRIES = 20_000_000  # of the matrix of points and correlated sources: 160 MB


class ChiSquared(NamedTuple):
    value: float
    points: int
    unmatched: int
    """Points left out, because the result has no bins that add up to theirs, or only empty ones."""


class Pair(NamedTuple):
    point: Point
    predicted: float | None
    shape: Hashable | None = None
    """The pairs that share this have a free normalisation."""


def _uncorrelated(point: Point, predicted: float) -> float:
    """The side that faces the prediction."""
    sides = point.errors.uncorrelated
    return max(
        sides[1 if predicted > point.value else 0] or max(sides), _LEAST_UNCORRELATED * point.error
    )


def chi_squared(pairs: Sequence[Pair]) -> ChiSquared:
    """rᵀ C⁻¹ r, as the least sum of squared pulls: one for each point and correlated source."""
    kept = [(point, value, shape) for point, value, shape in pairs if value is not None]
    sources = {name: None for point, _, _ in kept for name in point.errors.correlated}
    shapes = {shape: None for _, _, shape in kept if shape is not None}
    if (len(kept) + len(sources)) * (len(sources) + len(shapes)) > _MOST_ENTRIES:
        raise InputError(f"{len(kept)} points with {len(sources)} correlated errors are too many")
    errors = np.array([_uncorrelated(point, value) for point, value, _ in kept])
    pulls = np.array([point.value - value for point, value, _ in kept]) / errors
    if sources or shapes:
        moves = [
            [point.errors.correlated.get(name, 0) for name in sources]
            + [value * (shape == own) for shape in shapes]
            for point, value, own in kept
        ]
        penalties = np.eye(len(sources), len(sources) + len(shapes))
        design = np.vstack([np.array(moves) / errors[:, None], penalties])
        pulls = np.concatenate([pulls, np.zeros(len(sources))])
        pulls -= design @ np.linalg.lstsq(design, pulls, rcond=None)[0]
    return ChiSquared(float(pulls @ pulls), len(kept), len(pairs) - len(kept))
