"""Measured angular coefficients."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

LAM_TUNG = "A0-A2"

Range = tuple[float, float]


class Region(NamedTuple):
    """Ranges in mass and rapidity. None stands for whatever the result covers."""

    m: Range | None = None
    y: Range | None = None


def name_region(region: Region) -> str:
    ranges = [(axis, ends) for axis, ends in region._asdict().items() if ends is not None]
    return ", ".join(f"{axis} {low:g} to {high:g}" for axis, (low, high) in ranges) or "all bins"


class Point(NamedTuple):
    coefficient: str
    region: Region
    qt: Range
    value: float
    error: float


@dataclass(frozen=True)
class Measurement:
    points: tuple[Point, ...]
    unused_columns: tuple[str, ...] = ()

    @property
    def regions(self) -> tuple[Region, ...]:
        return tuple(dict.fromkeys(point.region for point in self.points))

    def series(self, coefficient: str, region: Region) -> list[Point]:
        """Unless the file has A0-A2 itself, it is formed as if A0 and A2 were uncorrelated."""
        own = [p for p in self.points if p.coefficient == coefficient and p.region == region]
        if own or coefficient != LAM_TUNG:
            return own
        a2 = {point.qt: point for point in self.series("A2", region)}
        pairs = ((a0, a2[a0.qt]) for a0 in self.series("A0", region) if a0.qt in a2)
        return [
            Point(LAM_TUNG, region, a.qt, a.value - b.value, math.hypot(a.error, b.error))
            for a, b in pairs
        ]
