"""Setting a result against measured points."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence

import numpy as np

from .. import COEFFICIENTS, InputError, Note, Result
from .._library import Floats
from .._result import Convention
from ._chi_squared import ChiSquared, Pair, chi_squared
from ._measurement import (
    CROSS_SECTION,
    LAM_TUNG,
    Errors,
    Measurement,
    Point,
    Range,
    Ranges,
    Region,
    name_ranges,
)
from ._predict import each_variation, normalising_factors, predict
from ._select import View, check_axis, in_convention, merge, merge_the_rest

MEASURABLE = (CROSS_SECTION, *COEFFICIENTS, LAM_TUNG)

# A normalised measurement whose bins hold this much is taken to be normalised to those bins.
_NEARLY_ALL = 0.99


def region_of(point: Point, view: View) -> Region:
    """Points are compared region by region, and a region has no range along the view's axis."""
    return Region(
        *(ends if axis != view.x else None for axis, ends in point.region._asdict().items())
    )


def by_region(data: Measurement, view: View) -> dict[Region, list[Point]]:
    """The points that agree with the view's ranges, whether in its window or not."""
    view.check(data)
    regions: dict[Region, list[Point]] = {}
    for point in filter(view.agrees_with, data.points):
        regions.setdefault(region_of(point, view), [])
    for quantity in MEASURABLE:
        for point in filter(view.agrees_with, data.all_of(quantity)):
            regions[region_of(point, view)].append(point)
    return regions


def as_fractions(points: Sequence[Point], view: View) -> list[Point]:
    """Cross sections divided by their sum within the window. What moves all alike drops out."""
    shown = [p for p in points if p.coefficient == CROSS_SECTION and view.shows(p)]
    total = math.fsum(point.value for point in shown)
    if shown and total <= 0:
        raise InputError("the measured cross section is not positive, and cannot be normalised")
    names = dict.fromkeys(name for point in shown for name in point.errors.correlated)
    common = {n: math.fsum(p.errors.correlated.get(n, 0) for p in shown) / total for n in names}

    def fraction(point: Point) -> Point:
        _, (down, up), own = point.errors
        shifts = {name: own.get(name, 0) - point.value * common[name] for name in names}
        whole = math.hypot(down, *shifts.values()), math.hypot(up, *shifts.values())
        errors = Errors(whole, (down, up), shifts).scaled(1 / total)
        return Point.within(point.ranges, CROSS_SECTION, point.value / total, errors)

    return [p for p in points if p.coefficient != CROSS_SECTION] + [fraction(p) for p in shown]


class Comparison:
    """A result, and the points of one region of a measurement."""

    def __init__(
        self,
        result: Result,
        data: Measurement,
        points: Sequence[Point],
        view: View,
        normalise: bool,
    ) -> None:
        self._abs_y, self._view = data.abs_y, view
        self._region = region_of(points[0], view)
        own = [axis for axis in points[0].ranges if axis not in self._region.ranges]
        for axis in own:
            check_axis(result, axis)
        given = {axis: ends for axis, ends in view.ranges.items() if axis not in points[0].ranges}
        self._result = merge_the_rest(
            merge(merge(result, given), self._region.ranges, data.abs_y), own
        )
        self._merged: dict[tuple[tuple[str, Range], ...], Result | None] = {(): self._result}
        self.points = as_fractions(points, view) if normalise and not data.normalised else points
        self.factors: Floats | None = None
        """For each variation, what normalises its cross sections as the points are."""
        self.shape_only = False
        if normalise or data.normalised:
            whole = len(by_region(data, View(view.x, view.window, {}))) == 1 and len(own) == 1
            self._normalise(data.normalised, whole)

    def within(self, ranges: Ranges) -> Result | None:
        """The result with one bin along these axes, if it has the edges."""
        path = tuple((a, ends) for a, ends in ranges.items() if a not in self._region.ranges)
        for depth in range(1, len(path) + 1):
            if path[:depth] not in self._merged:
                wider = self._merged[path[: depth - 1]]
                try:
                    merged = wider and merge(wider, dict(path[depth - 1 : depth]), self._abs_y)
                except InputError:
                    merged = None
                self._merged[path[:depth]] = merged
        return self._merged[path]

    def bin_of(self, point: Point) -> Result | None:
        """The sum of the bins that make up exactly the point's, unless they are empty."""
        merged = self.within(point.ranges)
        return merged if merged and merged.values(CROSS_SECTION).item() != 0 else None

    def _total(self, points: Sequence[Point]) -> Floats:
        bins = filter(None, map(self.bin_of, points))
        return np.asarray(np.sum([each_variation(own)[:, 0] for own in bins], axis=0))

    def _normalise(self, published_so: bool, one_spectrum: bool) -> None:
        """To the measured bins or to everything, as the measurement is. Where the result does not
        reach that far, or the measurement was not published so, only shapes can be compared."""
        points = [point for point in self.points if point.coefficient == CROSS_SECTION]
        if not points:
            return
        held = math.fsum(point.value for point in points)
        low, high = self._result.edges[self._view.x][[0, -1]]
        compared = [p for p in points if self._view.shows(p) and self.bin_of(p)]
        if not compared:
            raise InputError(f"the result has none of the measured bins in {self._view.x}")
        if published_so and _NEARLY_ALL < held < 1 / _NEARLY_ALL and all(map(self.bin_of, points)):
            self.factors = normalising_factors(self._total(points))
        elif published_so and one_spectrum and held < _NEARLY_ALL and low <= 0 and high == math.inf:
            self.factors = normalising_factors(each_variation(self._result).sum(axis=1))
        else:
            self.shape_only = True
            target = math.fsum(point.value for point in compared)
            self.factors = normalising_factors(self._total(compared), target)

    def pairs(self, points: Sequence[Point]) -> list[Pair]:
        pairs = []
        for point in points:
            shape = self._region if self.shape_only and point.coefficient == CROSS_SECTION else None
            if (own := self.bin_of(point)) is None:
                pairs.append(Pair(point, None))
                continue
            prediction = predict(own, point.coefficient, (), self.factors)
            for flag in (name for name, mask in prediction.flags.items() if mask.any()):
                warnings.warn(f"χ² includes bins that are flagged {flag}", Note, stacklevel=1)
            pairs.append(Pair(point, prediction.central.item(), shape))
        return pairs


def check_energy(result: Result, data: Measurement) -> None:
    energy = float(result.info["sqrt_s"])
    if data.sqrt_s is not None and not math.isclose(data.sqrt_s, energy, rel_tol=1e-2):
        message = f"the measurement is at √S = {data.sqrt_s:g} GeV and the result at {energy:g} GeV"
        warnings.warn(message, Note, stacklevel=3)


def compare(
    result: Result,
    data: Measurement,
    *,
    x: str | None = None,
    m: Range | None = None,
    y: Range | None = None,
    qt: Range | None = None,
    ranges: Ranges | None = None,
    normalise: bool = False,
    data_convention: Convention = "lhc",
) -> dict[Region, dict[str, ChiSquared]]:
    """χ² of each measured quantity, for each measured region that the result has the edges for.

    If errors are correlated between regions, `Region()` holds χ² of them all together. The
    keywords are those of `plot`.
    """
    view = View.of(x or data.axis, ranges, m=m, y=y, qt=qt)
    check_energy(result, data)
    table: dict[Region, dict[str, list[Pair]]] = {}
    reasons = []
    for region, points in by_region(data, view).items():
        try:
            signed = in_convention(result, data_convention, data.quantities)
            comparison = Comparison(signed, data, points, view, normalise)
            pairs = comparison.pairs(list(filter(view.shows, comparison.points)))
        except InputError as failure:
            name = name_ranges({**view.ranges, **region.ranges})
            reasons.append(f"the measurement for {name} cannot be used: {failure}")
            continue
        table[region] = {}
        for pair in pairs:
            table[region].setdefault(pair.point.coefficient, []).append(pair)
    if not table:
        raise InputError(reasons[0])
    for reason in reasons:
        warnings.warn(reason, Note, stacklevel=2)
    if len(table) > 1 and any(point.errors.correlated for point in data.points):
        every = {q: [p for own in table.values() for p in own.get(q, ())] for q in MEASURABLE}
        table[Region()] = {quantity: pairs for quantity, pairs in every.items() if pairs}
    return {
        region: {quantity: chi_squared(pairs) for quantity, pairs in own.items()}
        for region, own in table.items()
    }
