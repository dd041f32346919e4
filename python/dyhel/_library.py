"""The C library through ctypes: where it is, its signatures, and its errors as exceptions."""

from __future__ import annotations

import ctypes
import operator
import os
import sys
import weakref
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_size_t, c_void_p
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
DOUBLES = POINTER(c_double)


class Error(Exception):
    """Any failure that the library reports. The text is the library's own message."""


class InputError(Error, ValueError):
    """A card, the content of a file or an argument is wrong."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class CallbackError(Error):
    """A PDF object raised an exception, which is the cause of this one, or returned NaN."""


class Note(UserWarning):
    """A remark from the library about a card or a result."""


class PrecisionWarning(UserWarning):
    """There is a result, with honest errors, but they are above the precision asked for."""


class Status(IntEnum):
    OK = 0
    BAD_INPUT = 1
    IO_ERROR = 2
    IMPRECISE = 3
    NO_MEMORY = 4
    CANCELLED = 5
    CALLBACK_FAILED = 6


_EXCEPTIONS: dict[int, type[Exception]] = {
    Status.BAD_INPUT: InputError,
    Status.IO_ERROR: FileError,
    Status.NO_MEMORY: MemoryError,
    Status.CALLBACK_FAILED: CallbackError,
}

XF_CALLBACK = CFUNCTYPE(c_int, c_void_p, c_size_t, DOUBLES, c_double, DOUBLES)
ALPHAS_CALLBACK = CFUNCTYPE(c_int, c_void_p, c_double, DOUBLES)


class Message(ctypes.Structure):
    _fields_ = (("text", ctypes.c_char * 2048),)


class PdfCallbacks(ctypes.Structure):
    _fields_ = (
        ("size", c_size_t),
        ("xf", XF_CALLBACK),
        ("alphas", ALPHAS_CALLBACK),
        ("user", c_void_p),
        ("name", c_char_p),
        ("thread_safe", c_int),
    )


class Options(ctypes.Structure):
    _fields_ = (
        ("size", c_size_t),
        ("threads", c_int),
        ("instruction_set", c_char_p),
        ("progress", c_void_p),
        ("progress_user", c_void_p),
        ("rank", c_int),
        ("ranks", c_int),
        ("broadcast", c_void_p),
        ("broadcast_user", c_void_p),
    )


class Monitor(ctypes.Structure):
    _fields_ = (("fraction", c_double), ("cancel", c_int))


class PineapplOrder(ctypes.Structure):
    _fields_ = (("alphas", c_int), ("log_xi_r", c_int), ("log_xi_f", c_int))


_OUT = POINTER(c_void_p)

# Functions that return a status. Each takes a message as its last argument, which `call` adds.
_FALLIBLE: dict[str, tuple[Any, ...]] = {
    "pdf_open": (c_char_p, _OUT),
    "pdf_from_callbacks": (POINTER(PdfCallbacks), _OUT),
    "card_new": (_OUT,),
    "card_read": (c_char_p, _OUT),
    "card_parse": (c_char_p, _OUT),
    "card_set": (c_void_p, c_char_p, c_char_p),
    "run": (c_void_p, POINTER(Options), _OUT),
    "point": (c_void_p, c_double, c_double, c_double, POINTER(Options), _OUT),
    "fit_prepare": (c_void_p, POINTER(Options), _OUT),
    "fit_set_electroweak": (c_void_p, c_char_p, c_double),
    "fit_set_resummation": (c_void_p, c_char_p, c_double),
    "fit_set_scale": (c_void_p, c_char_p, c_double),
    "fit_sigma": (c_void_p, c_size_t, DOUBLES, DOUBLES, DOUBLES, DOUBLES, DOUBLES),
    "fit_set_member": (c_void_p, c_int),
    "fit_set_pdf": (c_void_p, c_void_p, c_void_p),
    "fit_evaluate": (c_void_p, _OUT),
    "fit_values": (c_void_p, c_void_p, c_void_p),
    "fit_refine": (c_void_p,),
    "collins_soper": (c_size_t, DOUBLES, DOUBLES, c_char_p, DOUBLES),
    "harmonics": (c_size_t, DOUBLES, DOUBLES, DOUBLES),
    "pineappl_prepare": (c_void_p, c_int, POINTER(Options), _OUT),
    "pineappl_fill": (c_void_p, c_size_t, DOUBLES),
    "result_values": (c_void_p, c_size_t, c_int, DOUBLES),
    "result_errors": (c_void_p, c_size_t, c_int, DOUBLES),
    "result_flags": (c_void_p, c_size_t, POINTER(ctypes.c_uint)),
    "result_band": (c_void_p, c_int, c_int, DOUBLES, DOUBLES),
    "result_band_of": (c_void_p, c_int, DOUBLES, c_size_t, DOUBLES, DOUBLES),
    "result_rebin": (c_void_p, c_int, DOUBLES, c_size_t, _OUT),
    "result_convert": (c_void_p, c_char_p, _OUT),
    "result_summary": (c_void_p, _OUT),
    "result_table": (c_void_p, _OUT),
    "result_write": (c_void_p, c_char_p),
    "result_read": (c_char_p, _OUT),
}

# The others, with what they return first.
_PLAIN: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "text_free": (None, c_void_p),
    "pdf_free": (None, c_void_p),
    "card_free": (None, c_void_p),
    "card_use_pdf": (None, c_void_p, c_void_p, c_void_p),
    "card_note": (c_char_p, c_void_p, c_size_t),
    "fit_free": (None, c_void_p),
    "fit_bins": (c_size_t, c_void_p),
    "info_key": (c_char_p, c_size_t),
    "quantity_name": (c_char_p, c_int),
    "flag_name": (c_char_p, ctypes.c_uint),
    "axis_name": (c_char_p, c_size_t),
    "axis_unit": (c_char_p, c_char_p),
    "band_name": (c_char_p, c_int),
    "monitor_progress": (c_int, c_void_p, c_double),
    "pineappl_free": (None, c_void_p),
    "pineappl_result": (c_void_p, c_void_p),
    "pineappl_beams_alike": (c_int, c_void_p),
    "pineappl_orders": (POINTER(PineapplOrder), c_void_p, POINTER(c_size_t)),
    "pineappl_channel": (DOUBLES, c_void_p, c_size_t),
    "pineappl_scales": (DOUBLES, c_void_p, POINTER(c_size_t)),
    "pineappl_x": (DOUBLES, c_void_p, POINTER(c_size_t)),
    "pineappl_subgrid": (DOUBLES, c_void_p, c_size_t, c_size_t),
    "result_free": (None, c_void_p),
    "result_is_fiducial": (c_int, c_void_p),
    "result_axis_name": (c_char_p, c_void_p, c_int),
    "result_edges": (DOUBLES, c_void_p, c_int, POINTER(c_size_t)),
    "result_variation_name": (c_char_p, c_void_p, c_size_t),
    "result_sigma": (DOUBLES, c_void_p, c_size_t),
    "result_error": (DOUBLES, c_void_p, c_size_t),
    "result_note": (c_char_p, c_void_p, c_size_t),
    "result_card": (c_char_p, c_void_p),
    "result_info": (c_char_p, c_void_p, c_char_p),
}


def _load() -> ctypes.CDLL:
    """Opens $DYHEL_LIBRARY, else the package's own copy, else the one built in this checkout."""
    chosen = os.environ.get("DYHEL_LIBRARY")
    folders = [Path(folder) for folder in sys.modules["dyhel"].__path__]
    folders.append(Path(__file__).resolve().parent.parent.parent / "build")
    places = [Path(chosen)] if chosen else [folder / "libdyhel.so" for folder in folders]
    for place in places:
        if place.is_file():
            return ctypes.CDLL(str(place.resolve()))
    raise ImportError(
        f"the dyhel library is not at {' or '.join(map(str, places))}: run `pip install .` or "
        "`make` in the checkout, or set DYHEL_LIBRARY to its path"
    )


_LIBRARY = _load()
_FUNCTIONS: dict[str, Any] = {}


def function(name: str) -> Any:
    """The function dyhel_`name`. Calling it releases the GIL."""
    if name not in _FUNCTIONS:
        found = _LIBRARY[f"dyhel_{name}"]
        signature = _PLAIN.get(name) or (c_int, *_FALLIBLE[name], POINTER(Message))
        found.restype, *found.argtypes = signature
        _FUNCTIONS[name] = found
    return _FUNCTIONS[name]


def as_int(name: str, value: int) -> int:
    """ctypes would silently wrap a number that is too large."""
    if ctypes.c_int(operator.index(value)).value != value:
        raise InputError(f"{name}: {value} is out of range")
    return int(value)


def encode(text: str | os.PathLike[str]) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise InputError(f"{text!r} holds a null character")
    return encoded


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


def call(name: str, *arguments: object) -> str | None:
    """Raises on failure. Returns the library's message if it did not do all that was asked."""
    message = Message()
    status = function(name)(*arguments, message)
    if status not in (Status.OK, Status.IMPRECISE):
        raise _EXCEPTIONS.get(status, Error)(decode(message.text))
    shortfall = status == Status.IMPRECISE or name == "result_write"
    return (shortfall and decode(message.text)) or None


class Handle:
    """Owns the object of some `kind` that the function `name` makes, and frees it in the end."""

    def __init__(self, kind: str, name: str, *arguments: object) -> None:
        self._as_parameter_ = c_void_p()
        # Nothing is freed at exit, when a daemon thread may still be using it.
        weakref.finalize(self, function(f"{kind}_free"), self._as_parameter_).atexit = False
        # The library's message if the precision was not reached.
        self.shortfall = call(name, *arguments, ctypes.byref(self._as_parameter_))

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("this dyhel object cannot be pickled or copied")


class Part(Handle):
    """What the function `name` points to within its owner, which it keeps alive."""

    def __init__(self, owner: Handle, name: str) -> None:
        self._owner, self.shortfall = owner, None
        self._as_parameter_ = c_void_p(function(name)(owner))


def text_from(name: str, *arguments: object) -> str:
    """The text that the function `name` makes."""
    text = Handle("text", name, *arguments)
    return decode(ctypes.string_at(text._as_parameter_))


def texts_from(name: str, *arguments: object) -> tuple[str, ...]:
    """What the function `name` gives for the indices 0, 1, ... until it has no more."""
    texts: list[str] = []
    while (text := function(name)(*arguments, len(texts))) is not None:
        texts.append(decode(text))
    return tuple(texts)


def pointer(array: Floats) -> Any:
    return array.ctypes.data_as(DOUBLES)
