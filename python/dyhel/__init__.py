"""Helicity cross sections and angular coefficients of W and Z/γ* production through O(αs²).

This package is a thin layer over the C library, which does all the physics.
"""

from . import _library
from ._array import Array
from ._calculate import point, run
from ._events import Events, collins_soper, harmonics
from ._fit import Fit
from ._library import CallbackError, Error, FileError, InputError, Note, PrecisionWarning
from ._pdf import PARTONS, CustomPdf
from ._pineappl import grid
from ._result import COEFFICIENTS, HELICITIES, QUANTITIES, Band, Result, read

__version__: str = _library.decode(_library.function("version")())

__all__ = [
    "COEFFICIENTS",
    "HELICITIES",
    "PARTONS",
    "QUANTITIES",
    "Array",
    "Band",
    "CallbackError",
    "CustomPdf",
    "Error",
    "Events",
    "FileError",
    "Fit",
    "InputError",
    "Note",
    "PrecisionWarning",
    "Result",
    "__version__",
    "collins_soper",
    "grid",
    "harmonics",
    "point",
    "read",
    "run",
]
