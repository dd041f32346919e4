"""NumPy arrays that know the names of their axes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._library import Floats, InputError

# The labels along an axis, or its bin edges.
Coordinates = tuple[str, ...] | Floats


def position(name: str, coordinates: Coordinates, choice: str | float) -> int:
    """The place of a label, of the bin that holds a float, or of an int as it stands."""
    labelled = isinstance(coordinates, tuple)
    size = len(coordinates) - (not labelled)
    if isinstance(choice, str):
        if isinstance(coordinates, tuple) and choice in coordinates:
            return coordinates.index(choice)
    elif isinstance(choice, int | np.integer):
        if -size <= choice < size:
            return int(choice) % size
    elif not labelled:
        place = int(np.searchsorted(coordinates, choice, side="right")) - 1
        if 0 <= place < size:
            return place
    shown = [str(item) for item in coordinates]
    listed = ", ".join(shown if len(shown) <= 20 else [*shown[:10], "...", shown[-1]])
    what = f"has {listed}" if labelled else f"has {size} bins with the edges {listed}"
    slip = not labelled and isinstance(choice, int | np.integer)
    hint = f"; an int is an index, so write {choice}.0 for the bin that holds it" if slip else ""
    raise InputError(f"{choice!r} is not on the axis {name}, which {what}{hint}")


class Array(np.ndarray[tuple[int, ...], np.dtype[np.float64]]):
    """A read-only array with named axes. Indexing and arithmetic give plain NumPy arrays."""

    axes: Mapping[str, Coordinates] = {}
    """The labels or bin edges of each axis, in order."""

    def __new__(cls, values: Floats, axes: Mapping[str, Coordinates]) -> Array:
        array = values.view(cls)
        array.axes = dict(axes)
        array.flags.writeable = False
        return array

    @property
    def dims(self) -> tuple[str, ...]:
        """The names of the axes, in order."""
        return tuple(self.axes)

    def sel(self, **choices: str | float) -> Any:
        """Selects along named axes: by label, by a float within a bin, or by an int index.

        Gives an Array with the other axes, or a float if none is left.
        """
        unknown = choices.keys() - self.axes.keys()
        if unknown:
            raise InputError(f"there is no axis {min(unknown)}; the axes are {self.dims}")
        # Place 4 holds σ_3, so a number would pick the wrong helicity without a word.
        if not isinstance(choices.get("helicity", ""), str):
            raise InputError('choose a helicity by its label: "UL", "0" ... "7"')
        index = tuple(
            position(name, coordinates, choices[name]) if name in choices else slice(None)
            for name, coordinates in self.axes.items()
        )
        rest = {name: axis for name, axis in self.axes.items() if name not in choices}
        return Array(self[index], rest) if rest else float(self[index])

    def __reduce__(self) -> tuple[Any, ...]:
        plain = np.array(self)
        return (Array, (plain, self.axes)) if self.axes else (np.asarray, (plain,))

    def __getitem__(self, index: Any) -> Any:
        return np.asarray(self)[index]

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        plain = np.asarray(array)
        return plain[()] if plain.ndim == 0 else plain
