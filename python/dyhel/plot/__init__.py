"""Figures of results, and their comparison with measurements. Drawing needs matplotlib."""

from ._chi_squared import ChiSquared
from ._compare import compare
from ._measurement import Errors, Measurement, Point, Region
from ._plot import plot
from ._read import parse_measurement, read_measurement

__all__ = [
    "ChiSquared",
    "Errors",
    "Measurement",
    "Point",
    "Region",
    "compare",
    "parse_measurement",
    "plot",
    "read_measurement",
]
