"""Measured cross sections and angular coefficients."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

LAM_TUNG = "A0-A2"
CROSS_SECTION = "sigma"
SIGNED_AXES = ("y", "lepton_eta", "minus_eta", "plus_eta", "cos_theta", "phi")

Range = tuple[float, float]
Ranges = Mapping[str, Range]
"""By the name of the axis: m, y, qt, or one of the leptons'."""


def name_ranges(ranges: Ranges) -> str:
    named = (f"{axis} {low:g} to {high:g}" for axis, (low, high) in ranges.items())
    return ", ".join(named) or "all bins"


class Region(NamedTuple):
    """Ranges in mass and rapidity. None stands for whatever the result covers."""

    m: Range | None = None
    y: Range | None = None

    @property
    def ranges(self) -> dict[str, Range]:
        return {axis: ends for axis, ends in self._asdict().items() if ends is not None}


class Errors(NamedTuple):
    """The uncertainty of one point."""

    total: Range
    """Downwards and upwards, from all sources."""
    uncorrelated: Range
    """The part of that which the point shares with no other."""
    correlated: Mapping[str, float]
    """How far each shared source moves the value, at one standard deviation."""

    def scaled(self, factor: float) -> Errors:
        total, own = ((down * factor, up * factor) for down, up in self[:2])
        return Errors(total, own, {name: s * factor for name, s in self.correlated.items()})


class _Point(NamedTuple):
    coefficient: str
    region: Region
    qt: Range | None
    value: float
    error: float


class Point(_Point):
    """One measured bin. `coefficient` is A0 ... A7, A0-A2, or sigma for a cross section, which is
    integrated over the bin. `error` is the total, averaged over its two sides.

    `leptons` and `errors` are reached by name alone: the tuple has five items.
    """

    leptons: Ranges
    errors: Errors

    def __new__(
        cls,
        coefficient: str,
        region: Region,
        qt: Range | None,
        value: float,
        error: float,
        leptons: Ranges | None = None,
        errors: Errors | None = None,
    ) -> Point:
        point = super().__new__(cls, coefficient, region, qt, value, error)
        point.leptons = leptons or {}
        point.errors = errors or Errors((error, error), (error, error), {})
        return point

    @classmethod
    def within(cls, ranges: Ranges, quantity: str, value: float, errors: Errors) -> Point:
        leptons = dict(ranges)
        m, y, qt = (leptons.pop(axis, None) for axis in ("m", "y", "qt"))
        return cls(quantity, Region(m, y), qt, value, sum(errors.total) / 2, leptons, errors)

    @property
    def ranges(self) -> dict[str, Range]:
        return {**self.region.ranges, **({"qt": self.qt} if self.qt else {}), **self.leptons}

    def _replace(self, **changes: object) -> Point:
        errors = None if "error" in changes else self.errors
        return Point(*super()._replace(**changes), self.leptons, errors)  # type: ignore[arg-type]


def _difference(a: Point, b: Point) -> Point:
    """Of A0 and A2 in one bin, which share only what is named as correlated."""
    names = {**a.errors.correlated, **b.errors.correlated}
    shifts = {n: a.errors.correlated.get(n, 0) - b.errors.correlated.get(n, 0) for n in names}
    (a_down, a_up), (b_down, b_up) = a.errors.uncorrelated, b.errors.uncorrelated
    down, up = math.hypot(a_down, b_up), math.hypot(a_up, b_down)
    total = math.hypot(down, *shifts.values()), math.hypot(up, *shifts.values())
    return Point.within(a.ranges, LAM_TUNG, a.value - b.value, Errors(total, (down, up), shifts))


@dataclass(frozen=True)
class Measurement:
    points: tuple[Point, ...]
    unused_columns: tuple[str, ...] = ()
    axis: str = "qt"
    """The one that it is drawn against by default."""
    normalised: bool = False
    """Whether cross sections are fractions of their total, and not in pb."""
    abs_y: bool | None = None
    """Whether rapidities are in |y|. None: as in the result that it is compared with."""
    sqrt_s: float | None = None

    @property
    def regions(self) -> tuple[Region, ...]:
        return tuple(dict.fromkeys(point.region for point in self.points))

    @property
    def quantities(self) -> tuple[str, ...]:
        """Those in the file."""
        return tuple(dict.fromkeys(point.coefficient for point in self.points))

    def all_of(self, quantity: str) -> list[Point]:
        """Where the file has no A0-A2 of its own, it is formed from A0 and A2."""
        own = [point for point in self.points if point.coefficient == quantity]
        if quantity != LAM_TUNG:
            return own
        given = {point.region for point in own}
        a2 = {tuple(point.ranges.items()): point for point in self.all_of("A2")}
        pairs = ((a0, a2.get(tuple(a0.ranges.items()))) for a0 in self.all_of("A0"))
        return own + [_difference(a, b) for a, b in pairs if b and a.region not in given]

    def series(self, coefficient: str, region: Region) -> list[Point]:
        return [point for point in self.all_of(coefficient) if point.region == region]
