"""What a figure shows, as plain numbers, and the panels that are made from others."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .._library import Floats
from ._measurement import Point, Range
from ._predict import Prediction


class Curve(NamedTuple):
    edges: Floats
    prediction: Prediction

    def per_width(self) -> Curve:
        """A bin of infinite width is left out."""
        return Curve(self.edges, self.prediction.scaled(_inverse(np.diff(self.edges))))


class Marks(NamedTuple):
    """Measured points."""

    bins: Floats
    """At [point, low or high]."""
    values: Floats
    errors: Floats
    """At [point, down or up]."""

    @classmethod
    def of(cls, points: Sequence[Point], x: str) -> Marks:
        rows = [(point.ranges[x], point.value, point.errors.total) for point in points]
        return cls(*(np.array(column, dtype=float) for column in zip(*rows, strict=True)))

    def scaled(self, factor: Floats | float, offset: Floats | float = 0) -> Marks:
        errors = self.errors * np.abs(np.reshape(factor, (-1, 1)))
        return Marks(self.bins, self.values * factor + offset, errors)

    def per_width(self) -> Marks:
        return self.scaled(_inverse(np.diff(self.bins).ravel()))


class Panel(NamedTuple):
    label: str
    curves: Sequence[Curve]
    marks: Marks | None
    level: float | None
    """Where a line is drawn across. None for a spectrum, whose scale may be logarithmic."""
    remarks: Mapping[int, str]
    """By the curve that they are about."""
    lower: Panel | None = None


class Page(NamedTuple):
    title: str
    panels: Sequence[Panel]
    labels: Sequence[str]
    """Of the curves, which are in the same order in each panel."""
    data_label: str
    x_label: str
    view: Range
    logarithmic: bool


def _inverse(values: Floats) -> Floats:
    usable = np.isfinite(values) & (values != 0)
    return np.where(usable, 1 / np.where(usable, values, 1), np.nan)


def _on_edges(bins: Floats, prediction: Prediction) -> Curve:
    """Bins in any order and with gaps, as a curve. Where they overlap, the later one shows."""
    edges = np.unique(bins)
    source = np.full(len(edges) - 1, -1)
    for place, (first, end) in enumerate(np.searchsorted(edges, bins)):
        source[first:end] = place
    central, bands, flags = prediction
    picked = Prediction(
        central[source],
        {kind: (low[source], high[source]) for kind, (low, high) in bands.items()},
        {name: mask[source] & (source >= 0) for name, mask in flags.items()},
    )
    return Curve(edges, picked.scaled(1, np.where(source >= 0, 0, np.nan)))


def lower_panel(
    predictions: Sequence[Prediction], reference: Marks, measured: bool, ratio: bool
) -> Panel:
    """Each prediction in the bins of the reference, divided by it or less it."""
    factor, offset = (_inverse(reference.values), 0.0) if ratio else (1.0, -reference.values)
    curves = [_on_edges(reference.bins, own.scaled(factor, offset)) for own in predictions]
    name = "data" if measured else "first" if len(predictions) > 1 else "central"
    label = f"ratio to {name}" if ratio else f"minus {name}"
    return Panel(label, curves, reference.scaled(factor, offset) if measured else None, ratio, {})
