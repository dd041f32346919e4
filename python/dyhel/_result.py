"""Results as arrays, and all that can be made from them."""

from __future__ import annotations

import ctypes
import os
import tempfile
import warnings
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as library
from ._array import Array, Coordinates, position
from ._library import Floats, Handle, InputError, Note

if TYPE_CHECKING:
    import hist

QUANTITIES = library.texts_from("quantity_name")
HELICITIES = tuple(name.removeprefix("sigma_") for name in QUANTITIES if "sigma" in name)
COEFFICIENTS = tuple(f"A{helicity}" for helicity in HELICITIES[1:])
BANDS = library.texts_from("band_name")
AXES = ("m", "y", "qt")
LEPTON_AXES = library.texts_from("axis_name")[len(AXES) :]

_SIGMA = 100  # DYHEL_SIGMA

BandKind = Literal["scale", "scale_uncorrelated", "pdf", "pdf_symmetric", "perturbative"]
Convention = Literal["paper", "lhc", "fixed"]


def axis_unit(name: str) -> str:
    """GeV, or nothing."""
    return library.decode(library.function("axis_unit")(name.encode()))


def quantity_number(name: str) -> int:
    place = position("quantity", (*QUANTITIES, "sigma"), name)
    return place if place < len(QUANTITIES) else _SIGMA


class Band(NamedTuple):
    """The ends of an uncertainty band."""

    low: Array
    high: Array


class Result:
    """The cross sections of `run`, `point` or `Fit.evaluate`, or of a file from `read`.

    Arrays have the axes variation, m, y, qt and those of the leptons, in that order, as far as they
    apply: a point has no m, y or qt axis.
    """

    def __init__(self, handle: Handle) -> None:
        self._handle = handle

    @cached_property
    def info(self) -> Mapping[str, str]:
        """The record that every result file carries: units, convention, pdf and so on."""
        get = library.function("result_info")
        keys = library.texts_from("info_key")
        return MappingProxyType({k: library.decode(get(self._handle, k.encode())) for k in keys})

    @property
    def card(self) -> str:
        """The full settings, as YAML."""
        return library.decode(library.function("result_card")(self._handle))

    @property
    def notes(self) -> tuple[str, ...]:
        """The library's warnings about this result."""
        return library.texts_from("result_note", self._handle)

    @property
    def is_point(self) -> bool:
        return self.info["point"] == "true"

    @property
    def is_fiducial(self) -> bool:
        """Whether the card had cuts or bins in the leptons. Then the cross section is
        `values("sigma")`, `sigma` holds each harmonic's share of it, and there are no A_i."""
        return bool(library.function("result_is_fiducial")(self._handle))

    @property
    def abs_y(self) -> bool:
        """Whether the y edges are in |y|, with both signs summed."""
        return self.info["abs_y"] == "true"

    @property
    def precision_met(self) -> bool:
        return self.info["precision_met"] == "true"

    @cached_property
    def variations(self) -> tuple[str, ...]:
        """Their names, starting with "central"."""
        return library.texts_from("result_variation_name", self._handle)

    @cached_property
    def edges(self) -> Mapping[str, Floats]:
        """The bin edges in m, y, qt and any lepton axes. The two edges of a point coincide."""
        edges = {}
        for axis, name in enumerate(library.texts_from("result_axis_name", self._handle)):
            bins = ctypes.c_size_t()
            start = library.function("result_edges")(self._handle, axis, bins)
            edges[name] = np.array(start[: bins.value + 1])
            edges[name].flags.writeable = False
        return MappingProxyType(edges)

    @cached_property
    def sigma(self) -> Array:
        """The helicity cross sections, with a last axis helicity: UL, 0 ... 7."""
        return self._helicities("result_sigma")

    @cached_property
    def error(self) -> Array:
        """The integration errors of `sigma`."""
        return self._helicities("result_error")

    @cached_property
    def A(self) -> Array:
        """The angular coefficients, with a last axis coefficient: A0 ... A7."""
        rows = [
            [self.values(name, v) for name in COEFFICIENTS] for v in range(len(self.variations))
        ]
        axes = {"variation": self.variations, **self._bin_axes, "coefficient": COEFFICIENTS}
        return Array(np.ascontiguousarray(np.moveaxis(np.array(rows), 1, -1)), axes)

    def values(self, quantity: str, variation: str | int = "central") -> Array:
        """One of "sigma", "sigma_UL", "sigma_0" ... "sigma_7", "A0" ... "A7" and "A0-A2", in each
        bin. Without cuts or bins in the leptons, "sigma" is "sigma_UL"."""
        return self._quantity("result_values", quantity, variation)

    def errors(self, quantity: str, variation: str | int = "central") -> Array:
        """Bounds on the integration errors of `values`."""
        return self._quantity("result_errors", quantity, variation)

    def flags(self, variation: str | int = "central") -> Mapping[str, NDArray[np.bool_]]:
        """Which bins mislead: a mask for each of "negative", "unresolved" and "cancelled"."""
        sums = np.empty(self._bin_shape, dtype=np.uintc)
        row = position("variation", self.variations, variation)
        start = sums.ctypes.data_as(ctypes.POINTER(ctypes.c_uint))
        library.call("result_flags", self._handle, row, start)
        masks: dict[str, NDArray[np.bool_]] = {}
        while (name := library.function("flag_name")(1 << len(masks))) is not None:
            masks[library.decode(name)] = sums & (1 << len(masks)) != 0
        return masks

    def band(self, quantity: str, kind: BandKind = "scale") -> Band:
        """An uncertainty band. Raises InputError if the result lacks the variations for it."""
        low, high = np.empty(self._bin_shape), np.empty(self._bin_shape)
        choice = position("band", BANDS, kind), quantity_number(quantity)
        library.call("result_band", self._handle, *choice, *map(library.pointer, (low, high)))
        return Band(Array(low, self._bin_axes), Array(high, self._bin_axes))

    def band_of(self, values: ArrayLike, kind: BandKind = "scale") -> tuple[Floats, Floats]:
        """The ends of the band of anything derived from each variation, such as a normalised
        spectrum or a charge asymmetry. The first axis of `values` is the variation."""
        own = np.ascontiguousarray(values, dtype=np.float64)
        if len(own) != len(self.variations):
            raise InputError(f"there are {len(own)} rows for {len(self.variations)} variations")
        low, high = np.empty(own.shape[1:]), np.empty(own.shape[1:])
        arguments = position("band", BANDS, kind), library.pointer(own), low.size
        library.call("result_band_of", self._handle, *arguments, *map(library.pointer, (low, high)))
        return low, high

    def rebin(self, **axes: ArrayLike | None) -> Result:
        """Merges bins by summing the cross sections: `rebin(qt=[10, 50], lepton_eta=[0, 1])`. New
        edges must be among the old ones."""
        handle = self._handle
        for name, wanted in axes.items():
            if name not in self.edges:
                raise InputError(f"there is no axis {name}; the axes are {', '.join(self.edges)}")
            axis = list(self.edges).index(name)
            if wanted is not None:
                edges = np.array(wanted, dtype=np.float64).ravel()
                arguments = handle, axis, library.pointer(edges), edges.size
                handle = Handle("result", "result_rebin", *arguments)
        return Result(handle)

    def convert(self, convention: Convention) -> Result:
        """The same result in another sign convention."""
        return Result(Handle("result", "result_convert", self._handle, library.encode(convention)))

    def to_hist(self) -> hist.Hist[Any]:
        """The cross sections as a histogram, with the helicity running from -1 (UL) to 7.

        The variances are the squared integration errors. Needs the package `hist`.
        """
        try:
            import hist
        except ModuleNotFoundError as failure:
            failure.msg += ": Result.to_hist needs `pip install hist`"
            raise

        symbols = {"y": "|y|" if self.abs_y else "y", "qt": "qT"}
        units = {name: f" [{axis_unit(name)}]" * bool(axis_unit(name)) for name in self.edges}
        labels = {name: symbols.get(name, name) + units[name] for name in self.edges}
        histogram = hist.Hist(
            hist.axis.StrCategory(self.variations, name="variation", overflow=False),
            *(
                hist.axis.Variable(self.edges[name], name=name, label=labels[name], flow=False)
                for name in self._bin_axes
            ),
            hist.axis.Integer(-1, len(HELICITIES) - 1, name="helicity", flow=False),
            storage=hist.storage.Weight(),
            metadata={**self.info, "card": self.card, "notes": "\n".join(self.notes)},
        )
        histogram[...] = np.stack([self.sigma[...], self.error**2], axis=-1)
        return histogram

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes .txt, .csv, .json, .uhi.json, .hepdata or .dyturbo, as the name says."""
        if left_out := library.call("result_write", self._handle, library.encode(path)):
            warnings.warn(left_out, Note, stacklevel=2)

    def summary(self) -> str:
        """The short table of the command line: the central values and the bands."""
        return library.text_from("result_summary", self._handle)

    def __str__(self) -> str:
        return library.text_from("result_table", self._handle)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {len(edges) - 1}" for name, edges in self._bin_axes.items())
        return (
            f"<dyhel.Result {self.info['boson']} at {self.info['sqrt_s']} GeV, "
            f"{self.info['calculation']} (variation: {len(self.variations)}, {sizes or 'a point'})>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles as JSON, so that results can pass between processes."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "result.json")
            self.write(path)
            return _unpickle, (path.read_bytes(),)

    @cached_property
    def _bin_axes(self) -> Mapping[str, Coordinates]:
        return {} if self.is_point else self.edges

    @cached_property
    def _bin_shape(self) -> tuple[int, ...]:
        return tuple(len(edges) - 1 for edges in self._bin_axes.values())

    def _helicities(self, name: str) -> Array:
        values = np.empty((len(self.variations), *self._bin_shape, len(HELICITIES)))
        for variation, row in enumerate(values):
            start = library.function(name)(self._handle, variation)
            ctypes.memmove(library.pointer(row), start, row.nbytes)
        axes = {"variation": self.variations, **self._bin_axes, "helicity": HELICITIES}
        return Array(values, axes)

    def _quantity(self, name: str, quantity: str, variation: str | int) -> Array:
        values = np.empty(self._bin_shape)
        row = position("variation", self.variations, variation)
        column = quantity_number(quantity)
        library.call(name, self._handle, row, column, library.pointer(values))
        return Array(values, self._bin_axes)


def read(path: str | os.PathLike[str]) -> Result:
    """Reads back a .json or .csv result."""
    return Result(Handle("result", "result_read", library.encode(path)))


def _unpickle(content: bytes) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "result.json")
        path.write_bytes(content)
        return read(path)
