"""The numbers that a result gives for a quantity: its central values, bands and flags."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import InputError, Result
from .._library import Floats
from .._result import BandKind
from ._measurement import CROSS_SECTION
from ._select import is_cross_section

_CANCELLED = ("1", "4", "5", "7")  # the helicities that the flag of that name is about


class Prediction(NamedTuple):
    """Each array has an item for each bin, which is NaN if the bin is empty."""

    central: Floats
    bands: Mapping[BandKind, tuple[Floats, Floats]]
    flags: Mapping[str, NDArray[np.bool_]]

    def scaled(self, factor: Floats | float, offset: Floats | float = 0) -> Prediction:
        bands = {
            kind: (low * factor + offset, high * factor + offset)
            for kind, (low, high) in self.bands.items()
        }
        return Prediction(self.central * factor + offset, bands, self.flags)


def join(parts: Sequence[Prediction]) -> Prediction:
    """The bins of each in turn."""
    bands = {
        kind: tuple(np.concatenate([part.bands[kind][end] for part in parts]) for end in (0, 1))
        for kind in parts[0].bands
    }
    return Prediction(
        np.concatenate([part.central for part in parts]),
        {kind: (low, high) for kind, (low, high) in bands.items()},
        {name: np.concatenate([part.flags[name] for part in parts]) for name in parts[0].flags},
    )


def each_variation(result: Result, quantity: str = CROSS_SECTION) -> Floats:
    """At [variation, bin]."""
    return np.array([np.ravel(result.values(quantity, v)) for v in range(len(result.variations))])


def normalising_factors(totals: Floats, target: float = 1) -> Floats:
    """For each variation, what takes its total to the target."""
    if not (totals > 0).all():
        raise InputError("the cross section is zero or negative, and cannot be normalised")
    return target / totals


def _concerns(flag: str, quantity: str) -> bool:
    if flag == "unresolved":
        return not is_cross_section(quantity)
    return flag != "cancelled" or quantity.endswith(_CANCELLED)


def predict(
    result: Result, quantity: str, bands: Sequence[BandKind] = (), factors: Floats | None = None
) -> Prediction:
    """`factors` multiply the cross sections of each variation, before the bands are formed."""
    if factors is not None and is_cross_section(quantity):
        values = each_variation(result, quantity) * factors[:, None] if bands else None
        central = np.ravel(result.values(quantity)) * factors[0]
        ends = {kind: result.band_of(values, kind) for kind in bands if values is not None}
    else:
        central = np.ravel(result.values(quantity))
        ends = {kind: result.band(quantity, kind) for kind in bands}
    gaps = np.where(np.ravel(result.values(CROSS_SECTION)) != 0, 0, np.nan)
    return Prediction(
        central + gaps,
        {kind: (np.ravel(low) + gaps, np.ravel(high) + gaps) for kind, (low, high) in ends.items()},
        {name: mask.ravel() for name, mask in result.flags().items() if _concerns(name, quantity)},
    )
