"""The bins of a table, from its independent variables and its qualifiers."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import numpy as np

from ... import InputError, Note
from ..._library import Floats
from ..._result import LEPTON_AXES
from .._measurement import Range
from .._text import LineError, is_number, listed, number, on_line
from . import names
from .choices import check_choice, option
from .table import MISSING, Bin, Column, Table, Variable

_CARD_AXES = ("m", "y", "abs_y", "qt", *LEPTON_AXES)


def axes_of(variables: list[Variable], chosen: Sequence[str] | None) -> list[str]:
    if not variables:
        raise InputError("the table has no independent variable, and so no bins")
    if chosen is not None and len(chosen) != len(variables):
        shown = listed(variable.name for variable in variables)
        raise InputError(f"{option('axes')} needs one name for each of {shown}")
    axes = list(chosen or (names.axis_named(variable.name) or "" for variable in variables))
    for variable, axis in zip(variables, axes, strict=True):
        if chosen is None and (not axis or axes.count(axis) > 1):
            raise InputError(
                f"which axis is {variable.name[:80]!r}? Name each independent variable with "
                f"{option('axes')}, among {', '.join(_CARD_AXES)}"
            )
        check_choice("axes", axis, _CARD_AXES)
    if len({axis.removeprefix("abs_") for axis in axes}) < len(axes):
        raise InputError(f"{option('axes')} names an axis twice")
    return axes


def _edges(own: Bin, axis: str) -> Range:
    with on_line(own.line):
        if own.low == own.high:
            if ends := names.span(own.low, axis):
                return ends
            raise InputError(f"the bin at {axis} = {own.low[:40]!r} has no edges, which it needs")
        low, high = (number(f"an edge of {axis}", end, may_be_infinite=True) for end in own[1:])
        if not low < high:
            raise InputError(f"{low:g} to {high:g} is not a range of {axis}")
        return low, high


def _unit(variable: Variable) -> float:
    if (unit := names.in_gev(variable.units)) is None:
        raise InputError(f"{variable.name[:80]!r} is in {variable.units[:40]!r}, not GeV or TeV")
    return unit


def qualified_ranges(column: Column, axes: list[str]) -> dict[str, Range]:
    """The boson's ranges that hold for a whole column. Cuts on the leptons are the card's."""
    ranges: dict[str, Range] = {}
    for name, units, value in column.qualifiers:
        axis, unit = names.axis_named(name), names.in_gev(units)
        taken = {own.removeprefix("abs_") for own in (*axes, *ranges)}
        if axis not in ("m", "y", "abs_y", "qt") or axis.removeprefix("abs_") in taken:
            continue
        if unit and (ends := names.span(value, axis)):
            ranges[axis] = ends[0] * unit, ends[1] * unit
        elif names.plain(name) != "pt":  # a bare PT is mostly a lepton's
            message = f"the qualifier {name[:40]!r} is not used: {value[:40]!r} is no range"
            warnings.warn(message, Note, stacklevel=1)
    return ranges


def energy_of(column: Column) -> float | None:
    for name, units, value in column.qualifiers:
        if names.is_energy(name) and is_number(value) and (unit := names.in_gev(units)):
            return float(value) * unit
    return None


def bins_of(table: Table, axes: list[str]) -> list[dict[str, Range]]:
    rows = len(table.variables[0].bins)
    if rows == 0 or any(len(variable.bins) != rows for variable in table.variables):
        raise InputError("the independent variables are empty, or differ in length")
    bins: list[dict[str, Range]] = [{} for _ in range(rows)]
    for variable, axis in zip(table.variables, axes, strict=True):
        unit = _unit(variable)
        for ranges, own in zip(bins, variable.bins, strict=True):
            low, high = _edges(own, axis)
            ranges[axis] = low * unit, high * unit
    lines: dict[object, int] = {}
    for row, (ranges, own) in enumerate(zip(bins, table.variables[0].bins, strict=True)):
        if (first := lines.setdefault(tuple(ranges.values()), row)) != row:
            line = table.variables[0].bins[first].line
            raise LineError(own.line, f"this bin is on line {line} too")
    return bins


def matrix_of(table: Table, measured: Table) -> Floats:
    """Its rows name two bins of the measurement, by their edges or their numbers."""
    if len(table.variables) != 2 or len(table.columns) != 1:
        raise InputError("a matrix needs two independent variables and one dependent one")
    size = len(measured.variables[0].bins)
    edges = {_edges(own, "the table"): k for k, own in enumerate(measured.variables[0].bins)}
    numbered = all(own.low == own.high and is_number(own.low) for own in table.variables[0].bins)
    first = min((float(own.low) for own in table.variables[0].bins), default=0) if numbered else 0

    def place(own: Bin) -> int:
        with on_line(own.line):
            if numbered and (index := number("the bin", own.low) - first) in range(size):
                return int(index)
            if not numbered and len(edges) == size and (ends := _edges(own, "the matrix")) in edges:
                return edges[ends]
            raise InputError("the measurement has no such bin")

    entries = table.columns[0].entries
    if (
        not size * (size + 1) // 2
        <= len(entries)
        == len(table.variables[0].bins)
        == len(table.variables[1].bins)
    ):
        raise InputError(f"the matrix lacks entries for the {size} bins of the measurement")
    matrix = np.full((size, size), np.nan)
    for row, column, entry in zip(*(v.bins for v in table.variables), entries, strict=True):
        with on_line(entry.line):
            if entry.value.lower() not in MISSING:
                matrix[place(row), place(column)] = number("the entry", entry.value)
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)  # one triangle is enough
    if np.isnan(matrix).any():
        raise InputError(f"the matrix lacks entries for the {size} bins of the measurement")
    return matrix
