"""Figures of results, and their comparison with measurements. Drawing needs matplotlib."""

from ._compare import ChiSquared
from ._measurement import Measurement, Point, Region, parse_measurement, read_measurement
from ._plot import compare, plot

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
