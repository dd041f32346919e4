"""From a table to a measurement."""

from __future__ import annotations

import math
import warnings
from typing import NamedTuple

import numpy as np

from ... import InputError, Note
from .._measurement import CROSS_SECTION, Measurement, Point, Range
from .._text import LARGEST, SMALLEST, number, on_line
from .._uncertainties import Shifts, combine, correlated_labels, from_matrix
from . import names
from .bins import axes_of, bins_of, energy_of, matrix_of, qualified_ranges
from .choices import Choices, option
from .columns import (
    ask_for_column,
    chosen_columns,
    describe,
    kind_of_values,
    per_gev,
    width_of,
    widths_divided_by,
)
from .table import MISSING, Column, Entry, Table

# A normalised spectrum whose values are rounded to three digits still adds up to 1 within this.
_ROUNDING = 2e-3


def _shift(label: str, text: str, value: float) -> float:
    if text in ("", "-"):  # the other side of a one-sided error
        return 0
    size = number(f"the error {label[:40]!r}", text.removesuffix("%").strip())
    return size * abs(value) / 100 if text.endswith("%") else size


def _sources(entry: Entry, value: float) -> dict[str, Shifts]:
    return {
        label: (_shift(label, minus, value), _shift(label, plus, value))
        for label, (minus, plus) in entry.errors.items()
    }


class _Series(NamedTuple):
    """The points of one column, and for each its row and what its value was multiplied by."""

    points: list[Point]
    rows: list[int]
    factors: list[float]
    values: str
    abs_y: bool


def _series(column: Column, bins: list[dict[str, Range]], choices: Choices) -> _Series:
    if len(column.entries) != len(bins):
        name = column.name[:80]
        raise InputError(f"{name!r} has {len(column.entries)} values for {len(bins)} bins")
    axes = list(bins[0])
    qualified, values = qualified_ranges(column, axes), kind_of_values(column, choices.values)
    quantity = values if values.startswith("A") else CROSS_SECTION
    per = choices.per or []
    if quantity != CROSS_SECTION and per:
        raise InputError(f"{quantity} is not per bin width: leave out {option('per')}")
    if quantity == CROSS_SECTION and choices.per is None:
        per = widths_divided_by(column, axes, list(qualified), absolute=values != names.NORMALISED)
    unit = names.PICOBARNS.get(values, 1) * (per_gev(column) if per else 1)
    labels = dict.fromkeys(label for entry in column.entries for label in entry.errors)
    correlated = correlated_labels(labels, choices.correlated)
    series = _Series([], [], [], values, "abs_y" in {*axes, *qualified})
    for row, (entry, own) in enumerate(zip(column.entries, bins, strict=True)):
        if entry.value.lower() in MISSING:
            if not entry.value.startswith("-"):  # which is HEPData's own mark for no entry
                message = f"the bin on line {entry.line} has no value, and is left out"
                warnings.warn(message, Note, stacklevel=1)
            continue
        with on_line(entry.line):
            value, ranges = number("the value", entry.value), {**qualified, **own}
            factor = unit * width_of(ranges, per)
            errors = combine(_sources(entry, value), correlated).scaled(factor)
            if not (SMALLEST < max(errors.total) < LARGEST and abs(value * factor) < LARGEST):
                raise InputError("the value or its error is out of range")
        ranges = {axis.removeprefix("abs_"): ends for axis, ends in ranges.items()}
        series.points.append(Point.within(ranges, quantity, value * factor, errors))
        series.rows.append(row)
        series.factors.append(factor)
    if not series.points:
        raise InputError(f"the column {column.name[:80]!r} has no values")
    return series


def _check_sum(series: _Series, chosen: bool) -> None:
    """A normalised spectrum tells whether its widths have been understood."""
    total = math.fsum(point.value for point in series.points)
    undivided = [point.value / f for point, f in zip(series.points, series.factors, strict=True)]
    if abs(total - 1) <= _ROUNDING:
        return
    if not chosen and abs(math.fsum(undivided) - 1) <= _ROUNDING:
        raise InputError(
            "the values add up to 1 as they stand, though their name says that they are per bin "
            f"width. Say which is right with {option('per')}: none, or the axis"
        )
    last = total - series.points[-1].value + undivided[-1]
    hint = ": the last bin seems not to be divided by its width" * (abs(last - 1) < _ROUNDING / 4)
    if hint or total > 1:
        message = f"the normalised measurement adds up to {total:.5g}{hint}"
        warnings.warn(message, Note, stacklevel=1)


class Reading:
    """A table and what it means."""

    def __init__(self, table: Table, choices: Choices) -> None:
        if not table.columns:
            raise InputError("the table has no dependent variable")
        axes = axes_of(table.variables, choices.axes)
        bins, chosen = bins_of(table, axes), chosen_columns(table, axes, choices.column)
        self._table = table
        self._series = [_series(table.columns[k], bins, choices) for k in chosen]
        kinds = {(s.values == names.NORMALISED, s.abs_y) for s in self._series}
        if len(kinds) > 1:
            raise ask_for_column("the columns differ in kind", describe(table.columns), chosen)
        ((self._normalised, self._abs_y),) = kinds
        if self._normalised and len(chosen) == 1:
            _check_sum(self._series[0], choices.per is not None)
        self._axis = max(reversed(axes), key=lambda axis: len({ranges[axis] for ranges in bins}))
        self._energy = energy_of(table.columns[chosen[0]])
        unused = [c.name for k, c in enumerate(table.columns) if k not in chosen]
        self._unused = tuple(unused) if choices.column is None else ()

    def correlate(self, table: Table) -> None:
        """Takes the errors from a table of covariances or correlations."""
        if len(self._series) > 1:
            raise InputError(f"a matrix serves one column: choose it with {option('column')}")
        points, rows, factors, *_ = self._series[0]
        matrix = matrix_of(table, self._table)[np.ix_(rows, rows)]
        errors = from_matrix(
            matrix, [p.errors for p in points], np.array(factors), self._normalised
        )
        points[:] = [
            Point.within(point.ranges, point.coefficient, point.value, own)
            for point, own in zip(points, errors, strict=True)
        ]

    def measurement(self) -> Measurement:
        points = tuple(point for series in self._series for point in series.points)
        axis = self._axis.removeprefix("abs_")
        return Measurement(points, self._unused, axis, self._normalised, self._abs_y, self._energy)
