"""Parton densities from Python objects, as callbacks for the library."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from . import _library as library
from ._library import Floats, Handle

PARTONS = (-5, -4, -3, -2, -1, 21, 1, 2, 3, 4, 5)
"""The PDG codes of the columns that `CustomPdf.xf` returns."""


@runtime_checkable
class LhapdfLike(Protocol):
    """A PDF member of `lhapdf` or `neopdf`, or anything with their two basic methods."""

    def xfxQ(self, pid: int, x: float, q: float, /) -> float: ...
    def alphasQ(self, q: float, /) -> float: ...


@dataclass(frozen=True)
class CustomPdf:
    """Densities given as functions. They are entered by one thread at a time."""

    xf: Callable[[Floats, float], ArrayLike]
    """x f(x, Q) for an array of x, with a row for each x and a column for each of PARTONS."""
    alphas: Callable[[float], float]
    name: str = "custom"


PdfObject = LhapdfLike | CustomPdf


def _name_of(pdf: Any) -> str:
    # `set` is a method in lhapdf and a property in neopdf.
    owner = getattr(pdf, "set", None)
    name = getattr(owner() if callable(owner) else owner, "name", None)
    member = getattr(pdf, "memberID", None)
    member = member() if callable(member) else member
    name = name() if callable(name) else name
    if not isinstance(name, str) or not name:
        return type(pdf).__name__
    return f"{name}/{member}" if member else name


def _from_lhapdf(pdf: Any) -> CustomPdf:
    """A missing flavour is zero, as in LHAPDF; neopdf would fail on it."""
    has_flavour = getattr(pdf, "hasFlavor", lambda _: True)
    columns = [column for column, pid in enumerate(PARTONS) if has_flavour(pid)]
    pids = [PARTONS[column] for column in columns]

    def xf(x: Floats, q: float) -> Floats:
        values = np.zeros((len(x), len(PARTONS)))
        if hasattr(pdf, "xfxQ2s"):
            values[:, columns] = np.reshape(pdf.xfxQ2s(pids, x, [q * q]), (len(pids), len(x))).T
        else:
            one = pdf.xfxQ
            values[:, columns] = [[one(pid, each, q) for pid in pids] for each in x.tolist()]
        return values

    return CustomPdf(xf, pdf.alphasQ, _name_of(pdf))


class Densities:
    """The library's view of a Python PDF object."""

    def __init__(self, source: PdfObject) -> None:
        pdf = source if isinstance(source, CustomPdf) else _from_lhapdf(source)
        # An exception cannot pass through C, so it waits here for the call to return.
        failures: list[BaseException] = []

        def guarded(work: Callable[..., None]) -> Callable[..., int]:
            def callback(_: object, *arguments: object) -> int:
                try:
                    work(*arguments)
                except BaseException as failure:
                    failures.append(failure)
                    return 1
                return 0

            return callback

        def xf(count: int, x: Any, q: float, out: Any) -> None:
            shape = (count, len(PARTONS))
            values = np.asarray(pdf.xf(np.ctypeslib.as_array(x, (count,)).copy(), q), np.float64)
            if values.shape != shape:
                raise ValueError(f"xf must return an array of shape {shape}, not {values.shape}")
            np.ctypeslib.as_array(out, shape)[...] = values

        def alphas(q: float, out: Any) -> None:
            out[0] = float(pdf.alphas(q))

        self.failures = failures
        self._callbacks = library.PdfCallbacks(
            size=ctypes.sizeof(library.PdfCallbacks),
            xf=library.XF_CALLBACK(guarded(xf)),
            alphas=library.ALPHAS_CALLBACK(guarded(alphas)),
            name=library.encode(pdf.name),
        )
        self.handle = Handle("pdf", "pdf_from_callbacks", self._callbacks)


class Beams:
    """The densities of both beams, kept alive for as long as the library may call them."""

    def __init__(self, pdf: Any) -> None:
        pair = tuple(pdf) if isinstance(pdf, list | tuple) else (pdf, pdf)
        if len(pair) != 2:
            raise library.InputError(f"pdf: give one for both beams or two, not {len(pair)}")
        sources = pair[:1] if pair[0] is pair[1] else pair
        self._objects = [Densities(one) for one in sources if is_pdf_object(one)]
        made = iter(self._objects)
        handles = [next(made).handle if is_pdf_object(one) else _open(one) for one in sources]
        # The library takes NULL for a second beam that is like the first.
        self.handles = (*handles, None)[:2]

    def take_failure(self) -> BaseException | None:
        """The first exception that a callback has raised since the last call, if any."""
        failures = [failure for one in self._objects for failure in one.failures]
        for one in self._objects:
            one.failures.clear()
        return failures[0] if failures else None


def is_pdf_object(value: object) -> bool:
    return isinstance(value, CustomPdf | LhapdfLike)


def _open(name: object) -> Handle:
    """None is the bundled set, as in a card."""
    if name is not None and not isinstance(name, str | bytes | os.PathLike):
        raise library.InputError(
            f"pdf: expected the name of a set or a PDF object, not {type(name).__name__}"
        )
    return Handle("pdf", "pdf_open", None if name is None else library.encode(os.fsdecode(name)))
