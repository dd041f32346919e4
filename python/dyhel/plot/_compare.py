"""Setting a result against measured points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .. import InputError, Result
from ._measurement import Point, Range, Region


class ChiSquared(NamedTuple):
    value: float
    points: int
    unmatched: int
    """Points left out, because the result has no bins that add up to theirs, or only empty ones."""


def select(result: Result, region: Region) -> Result:
    """The result with one bin in mass and one in rapidity."""
    if result.is_point:
        raise InputError("a point has no bins to plot: use a result of `dyhel run`")
    m = region.m or result.edges["m"][[0, -1]]
    y = region.y or result.edges["y"][[0, -1]]
    # A range from -a to a holds the same events as one from 0 to a in |y|.
    if result.abs_y and y[0] == -y[1]:
        y = (0, y[1])
    return result.rebin(m=m, y=y)


def prediction(selected: Result, coefficient: str, qt: Range) -> float | None:
    """The coefficient of the summed cross sections within `qt`, if the result has those edges."""
    try:
        merged = selected.rebin(qt=qt)
    except InputError:
        return None
    return merged.values(coefficient).item() if merged.values("sigma_UL").item() != 0 else None


def chi_squared(selected: Result, points: Sequence[Point]) -> ChiSquared:
    """Σ ((measured − predicted) / error)², with the measured errors alone and no correlations."""
    predictions = [(p, prediction(selected, p.coefficient, p.qt)) for p in points]
    pulls = [(p.value - value) / p.error for p, value in predictions if value is not None]
    return ChiSquared(sum(pull * pull for pull in pulls), len(pulls), len(points) - len(pulls))
