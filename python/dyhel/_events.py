"""From the momenta of simulated events to the terms of their weights."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _library as library
from ._library import Floats, InputError
from ._result import HELICITIES


class Events(NamedTuple):
    """The boson's mass, qT and rapidity, and the fermion's Collins-Soper angles."""

    m: Floats
    qt: Floats
    y: Floats
    cos_theta: Floats
    phi: Floats


def aligned(**arrays: ArrayLike) -> list[Floats]:
    """The arrays broadcast to one shape, as the library needs them."""
    try:
        found = np.broadcast_arrays(*(np.asarray(array, dtype=float) for array in arrays.values()))
    except (TypeError, ValueError) as failure:
        raise InputError(f"{', '.join(arrays)}: {failure}") from failure
    return [np.require(array, requirements=["C", "A"]) for array in found]


def collins_soper(fermion: ArrayLike, antifermion: ArrayLike, convention: str = "paper") -> Events:
    """The variables of events, from two arrays whose last axis is (px, py, pz, E) in GeV.

    The fermion is ℓ⁻, or the neutrino of a W⁺. Beam 1 moves towards positive z. Give the
    `convention` of the card whose cross sections go with the angles.
    """
    first, second = aligned(fermion=fermion, antifermion=antifermion)
    if first.shape[-1:] != (4,):
        raise InputError(f"the last axis must be (px, py, pz, E), but the shape is {first.shape}")
    variables = np.empty((*first.shape[:-1], len(Events._fields)))
    momenta = library.pointer(first), library.pointer(second)
    name = library.encode(convention)
    library.call("collins_soper", first.size // 4, *momenta, name, library.pointer(variables))
    return Events(*np.moveaxis(variables, -1, 0))


def harmonics(cos_theta: ArrayLike, phi: ArrayLike) -> Floats:
    """The nine h_i(θ, φ) along a new last axis. An event's weight is the sum of σ_i h_i."""
    cosines, azimuths = aligned(cos_theta=cos_theta, phi=phi)
    values = np.empty((*cosines.shape, len(HELICITIES)))
    library.call("harmonics", cosines.size, *map(library.pointer, (cosines, azimuths, values)))
    return values
