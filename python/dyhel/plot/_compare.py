"""Setting a result against measured points."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from .. import COEFFICIENTS, InputError, Note, Result
from .._result import Convention
from ._measurement import LAM_TUNG, Measurement, Point, Range, Region, name_region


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


def _prediction(selected: Result, coefficient: str, qt: Range) -> float | None:
    """The coefficient of the summed cross sections within `qt`, if the result has those edges."""
    try:
        merged = selected.rebin(qt=qt)
    except InputError:
        return None
    return merged.values(coefficient).item() if merged.values("sigma_UL").item() != 0 else None


def chi_squared(selected: Result, points: Sequence[Point]) -> ChiSquared:
    """Σ ((measured − predicted) / error)², with the measured errors alone and no correlations."""
    predictions = [(p, _prediction(selected, p.coefficient, p.qt)) for p in points]
    pulls = [(p.value - value) / p.error for p, value in predictions if value is not None]
    return ChiSquared(sum(pull * pull for pull in pulls), len(pulls), len(points) - len(pulls))


def qt_range(qt: Range | None) -> Range:
    """All of qT by default."""
    low, high = qt or (0, math.inf)
    if not 0 <= low < high:
        raise InputError(f"{low:g} to {high:g} is not a range of qt")
    return low, high


def points_within(data: Measurement, region: Region, qt: Range | None) -> dict[str, list[Point]]:
    """The points of each coefficient that has any in the region and within `qt`."""
    low, high = qt_range(qt)
    every = {name: data.series(name, region) for name in (*COEFFICIENTS, LAM_TUNG)}
    kept = {n: [p for p in s if low <= p.qt[0] and p.qt[1] <= high] for n, s in every.items()}
    return {name: points for name, points in kept.items() if points}


def measured_regions(
    data: Measurement, m: Range | None = None, y: Range | None = None
) -> dict[Region, Region]:
    """The measured regions that agree with `m` and `y`, each with those filling what it omits."""
    wanted = Region(m and (m[0], m[1]), y and (y[0], y[1]))
    found = {
        region: Region(region.m or wanted.m, region.y or wanted.y)
        for region in data.regions
        if all(None in pair or pair[0] == pair[1] for pair in zip(region, wanted, strict=True))
    }
    if not found:
        listed = "; ".join(name_region(region) for region in data.regions[:10])
        raise InputError(f"the measurement has no points for {name_region(wanted)}, only {listed}")
    return found


def compare(
    result: Result,
    data: Measurement,
    *,
    m: Range | None = None,
    y: Range | None = None,
    qt: Range | None = None,
    data_convention: Convention = "lhc",
) -> dict[Region, dict[str, ChiSquared]]:
    """χ² of each coefficient, for each measured region that the result has the edges for."""
    table, reasons = {}, []
    for region, filled in measured_regions(data, m, y).items():
        try:
            selected = select_in_convention(result, filled, data_convention)
        except InputError as failure:
            reasons.append(f"the measurement for {name_region(filled)} cannot be used: {failure}")
        else:
            series = points_within(data, region, qt)
            table[region] = {name: chi_squared(selected, own) for name, own in series.items()}
    if not table:
        raise InputError(reasons[0])
    for reason in reasons:
        warnings.warn(reason, Note, stacklevel=2)
    return table


def select_in_convention(result: Result, region: Region, convention: Convention) -> Result:
    """Signs go first: they may differ between the rapidity bins that are merged."""
    return select(result if result.is_point else result.convert(convention), region)
