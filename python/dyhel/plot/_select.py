"""Choosing the bins of a result, and the points of a measurement, that are shown or compared."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .. import InputError, Result
from .._result import Convention
from ._measurement import CROSS_SECTION, Measurement, Point, Range, Ranges, name_ranges


def is_cross_section(quantity: str) -> bool:
    return quantity.startswith(CROSS_SECTION)


def in_convention(result: Result, convention: Convention, quantities: Sequence[str]) -> Result:
    """Signs go before bins are merged: they may differ between rapidities."""
    if result.is_point:
        raise InputError("a point has no bins to plot: use a result of `dyhel run`")
    signless = result.is_fiducial or set(quantities) <= {CROSS_SECTION}
    return result if signless else result.convert(convention)


def check_axis(result: Result, axis: str) -> None:
    if axis not in result.edges:
        raise InputError(f"the result has no bins in {axis}, only in {', '.join(result.edges)}")


def _rapidities(result: Result, y: Range, abs_y: bool | None) -> Range:
    """A range from -a to a holds the same events as one from 0 to a in |y|."""
    if result.abs_y and y[0] == -y[1]:
        return 0, y[1]
    if abs_y and not result.abs_y and y[0] == 0:
        return -y[1], y[1]
    if abs_y is not None and abs_y != result.abs_y:
        raise InputError(f"the measurement needs a result with bins.{'abs_y' if abs_y else 'y'}")
    return y


def merge(result: Result, ranges: Ranges, abs_y: bool | None = None) -> Result:
    """The result with one bin along each of these axes. `abs_y` is that of the measurement."""
    wanted = dict(ranges)
    for axis in wanted:
        check_axis(result, axis)
    if "y" in wanted:
        wanted["y"] = _rapidities(result, wanted["y"], abs_y)
    return result.rebin(**wanted)


def merge_the_rest(result: Result, kept: Sequence[str]) -> Result:
    """The result with one bin along every other axis."""
    edges = result.edges
    return result.rebin(**{a: e[[0, -1]] for a, e in edges.items() if a not in kept and len(e) > 2})


@dataclass(frozen=True)
class View:
    """What the user asked for: an axis, a window along it, and a range along some of the others."""

    x: str
    window: Range
    ranges: Ranges

    @classmethod
    def of(cls, x: str, ranges: Ranges | None, **named: Range | None) -> View:
        given = {**(ranges or {}), **{axis: ends for axis, ends in named.items() if ends}}
        every = {axis_name(axis): (low, high) for axis, (low, high) in given.items()}
        for axis, (low, high) in every.items():
            if not low < high or (low < 0 and axis == "qt"):
                raise InputError(f"{low:g} to {high:g} is not a range of {axis}")
        window = every.pop(axis_name(x), (-math.inf, math.inf))
        return cls(axis_name(x), window, every)

    def shows(self, point: Point) -> bool:
        low, high = point.ranges[self.x]
        return self.window[0] <= low and high <= self.window[1]

    def across(self, point: Point) -> dict[str, Range]:
        """The point's ranges along the other axes, with ours filling what it omits."""
        return {**self.ranges, **{a: ends for a, ends in point.ranges.items() if a != self.x}}

    def agrees_with(self, point: Point) -> bool:
        return self.ranges.items() <= self.across(point).items()

    def check(self, data: Measurement) -> None:
        """Fails unless the measurement has something for this view."""
        if any(self.x not in point.ranges for point in data.points):
            raise InputError(
                f"the measurement has no bins in {self.x}: draw it against {data.axis}"
            )
        if not any(map(self.agrees_with, data.points)):
            there = [{a: e for a, e in p.ranges.items() if a != self.x} for p in data.points]
            listed = "; ".join(list(dict.fromkeys(map(name_ranges, there)))[:10])
            raise InputError(
                f"the measurement has no points for {name_ranges(self.ranges)}, only {listed}"
            )


def axis_name(name: str) -> str:
    """A result calls its rapidity axis y, whichever way the card did."""
    return "y" if name == "abs_y" else name
