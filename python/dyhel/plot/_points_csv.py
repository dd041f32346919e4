"""Measured points in a plain CSV file, with a row for each coefficient and bin."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from .. import COEFFICIENTS, InputError
from .._result import AXES, LEPTON_AXES
from ._measurement import CROSS_SECTION, LAM_TUNG, SIGNED_AXES, Measurement, Point
from ._text import DELIMITERS, LineError, cells_of, is_comment, number, on_line, uses_decimal_comma
from ._uncertainties import combine, correlated_labels

_REQUIRED = ("coefficient", "value")
_TELLING = ("value", "qt_lo", "qt_hi")  # beside "coefficient", any of these marks the header
_RANGES = (*AXES, *LEPTON_AXES)
_TOTALS = ("error", "total", "uncertainty")
_COMPONENTS = ("stat", "sys", "regulari", "lumi")
_OUR_UNITS = re.compile(r"[\[(]?(gev|-|units?)?[\])]?", re.I)
_IN_GEV = re.compile(r" ?[\[(]gev[\])]$")
_RELATIVE = re.compile(r"%|per_?cent|(?<![a-z])(pct|rel|relative)(?![a-z])")
# The minus of "stat -" has become an underscore by the time that this is used.
_SIDE = re.compile(r"_?[\[(]?(up(per)?|down|dn|plus|minus|hi(gh)?|lo(w|wer)?|\+|_)[\])]?$")


def _column_name(cell: str) -> str:
    name = re.sub(r"[\s_-]+", "_", _IN_GEV.sub("", cell.lower().lstrip("# ")))
    return re.sub(r"^abs_y_", "y_", name)


def _find_header(lines: list[str]) -> tuple[int, str] | None:
    """The place of the header among titles and comments, and its delimiter."""
    for place, line in enumerate(lines):
        if _REQUIRED[0] not in line.lower():
            continue
        for delimiter in DELIMITERS:
            names = {_column_name(cell.strip('" ')) for cell in line.split(delimiter)}
            if _REQUIRED[0] in names and names.intersection(_TELLING):
                return place, delimiter
    return None


def has_own_header(lines: list[str]) -> bool:
    return _find_header(lines) is not None


def _check_uncertainties(names: list[str]) -> None:
    """Refuses columns that it would be wrong to add in quadrature."""
    if not names:
        raise InputError("there is no column of uncertainties: add error, or stat and syst")
    sides: dict[str, str] = {}
    for name in names:
        if _RELATIVE.search(name):
            raise InputError(f"the column {name!r} is relative: give absolute uncertainties")
        stem, one_sided = _SIDE.subn("", name)
        if one_sided and (other := sides.setdefault(stem, name)) != name:
            raise InputError(
                f"the columns {other!r} and {name!r} are two sides of one uncertainty: "
                "give one symmetric column"
            )


class _Columns:
    """What the header says."""

    def __init__(self, cells: list[str], correlated: Sequence[str] | None) -> None:
        self.names = [_column_name(cell) for cell in cells]
        named = [name for name in self.names if name]
        commonest, count = Counter(named).most_common(1)[0] if named else ("", 0)
        if count > 1:
            raise InputError(f"the column {commonest!r} comes twice")
        ends = [f"{axis}_{end}" for axis in _RANGES for end in ("lo", "hi")]
        # One end of a range calls for the other.
        ranges = [e for e in ends if f"{e[:-2]}lo" in named or f"{e[:-2]}hi" in named]
        for name in (*_REQUIRED, *(ranges or _TELLING)):
            if name not in named:
                raise InputError(f"the column {name} is missing")
        totals = [name for name in named if name in _TOTALS]
        self.errors = totals[:1] or [name for name in named if name.startswith(_COMPONENTS)]
        _check_uncertainties(self.errors)
        self.correlated = correlated_labels(self.errors, correlated)
        self.numeric = [*ranges, "value", *self.errors]
        used = {*_REQUIRED, *self.numeric}
        self.unused = tuple(name for name in named if name not in used)

    def row(self, cells: list[str]) -> dict[str, str]:
        width = len(self.names)
        if any(cells[width:]) or any(self.names[len(cells) :]):
            hint = "; a decimal comma would do that: write 0.5" if len(cells) > width else ""
            raise InputError(f"the row has {len(cells)} cells and the header {width}{hint}")
        if any(cell for name, cell in zip(self.names[1:], cells[1:], strict=False) if not name):
            raise InputError("the row has a value in a column that has no name")
        return dict(zip(self.names, cells, strict=False))


def _point(row: dict[str, str], columns: _Columns, decimal_comma: bool) -> Point:
    quantity = re.sub(r"[\s_]", "", row["coefficient"]).upper()
    quantity = CROSS_SECTION if quantity in ("SIGMA", "SIGMAUL") else quantity
    if quantity not in (*COEFFICIENTS, LAM_TUNG, CROSS_SECTION):
        raise InputError(
            f"the coefficient is {row['coefficient'][:40]!r}, and not A0 to A7, {LAM_TUNG} or "
            f"{CROSS_SECTION}"
        )
    numbers = {
        column: number(column, row[column], decimal_comma, column[:-3] in _RANGES)
        for column in columns.numeric
    }
    ranges = {a: (numbers[f"{a}_lo"], numbers[f"{a}_hi"]) for a in _RANGES if f"{a}_lo" in numbers}
    for axis, (low, high) in ranges.items():
        if low >= high or (low < 0 and axis not in SIGNED_AXES):
            raise InputError(f"{low:g} to {high:g} is not a range of {axis}")
    if any(numbers[column] < 0 for column in columns.errors):
        raise InputError("uncertainties may not be negative, nor all zero")
    sources = {column: (-numbers[column], numbers[column]) for column in columns.errors}
    return Point.within(ranges, quantity, numbers["value"], combine(sources, columns.correlated))


def _rows(
    lines: list[str], header: int, delimiter: str, columns: _Columns
) -> Iterator[tuple[int, dict[str, str]]]:
    for place, line in enumerate(lines[header + 1 :], header + 2):
        if is_comment(line.lstrip()) or line.lstrip().startswith("```") or line == lines[header]:
            continue
        with on_line(place):
            cells = cells_of(line, delimiter)
            # An empty row or a row of units, unless those are other units than ours.
            row = None if all(map(_OUR_UNITS.fullmatch, cells)) else columns.row(cells)
        if row is not None:
            yield place, row


def read_own_csv(lines: list[str], correlated: Sequence[str] | None) -> Measurement:
    if (found := _find_header(lines)) is None:
        raise InputError(
            "there is no header row with the columns coefficient, qt_lo, qt_hi, value, nor a "
            "HEPData table"
        )
    header, delimiter = found
    with on_line(header + 1):
        columns = _Columns(cells_of(lines[header], delimiter), correlated)
    rows = list(_rows(lines, header, delimiter, columns))
    if not rows:
        raise LineError(header + 1, "there are no rows below the header")
    decimal_comma = uses_decimal_comma([row[c] for _, row in rows for c in columns.numeric])
    points: list[Point] = []
    places: dict[object, int] = {}
    for line, row in rows:
        with on_line(line):
            points.append(_point(row, columns, decimal_comma))
        key = points[-1].coefficient, *points[-1].ranges.values()
        if (first := places.setdefault(key, line)) != line:
            raise LineError(line, f"this coefficient and bin are on line {first} too")
    return Measurement(tuple(points), columns.unused, axis=list(points[0].ranges)[-1])
