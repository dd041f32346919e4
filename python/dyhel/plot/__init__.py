"""Figures of results, and their comparison with measurements. Drawing needs matplotlib."""

from ._compare import ChiSquared, compare
from ._csv import parse_measurement, read_measurement
from ._measurement import Measurement, Point, Region
from ._plot import plot

__all__ = [
    "ChiSquared",
    "Measurement",
    "Point",
    "Region",
    "compare",
    "parse_measurement",
    "plot",
    "read_measurement",
]
