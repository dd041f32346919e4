"""Reading a measurement from a CSV file, however it was saved."""

from __future__ import annotations

import codecs
import csv
import math
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

from .. import COEFFICIENTS, FileError, InputError
from ._measurement import LAM_TUNG, Measurement, Point, Region

MAX_BYTES = 10_000_000

_REQUIRED = ("coefficient", "qt_lo", "qt_hi", "value")
_RANGES = ("m", "y", "qt")
_TOTALS = ("error", "total", "uncertainty")
_COMPONENTS = ("stat", "sys", "regulari", "lumi")
_DELIMITERS = ",;\t|"
_FULL_WIDTH = 0xFEE0  # from an ASCII character to its East Asian twin
_OUR_UNITS = re.compile(r"[\[(]?(gev|-|units?)?[\])]?", re.I)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?inf(inity)?", re.ASCII | re.I)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_IN_GEV = re.compile(r" ?[\[(]gev[\])]$")
_RELATIVE = re.compile(r"%|per_?cent|(?<![a-z])(pct|rel|relative)(?![a-z])")
# The minus of "stat -" has become an underscore by the time that this is used.
_SIDE = re.compile(r"_?[\[(]?(up(per)?|down|dn|plus|minus|hi(gh)?|lo(w|wer)?|\+|_)[\])]?$")
# Squares of numbers between these neither overflow nor vanish.
_LARGEST, _SMALLEST = 1e100, 1e-100


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows by the zero halves of its first characters.
    even, odd = content[0:200:2].count(0), content[1:200:2].count(0)
    if max(even, odd) > min(len(content), 200) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode()
    except UnicodeDecodeError:
        return "cp1252"  # All that we use is ASCII, so a wrong guess cannot change a number.
    return "utf-8"


def _lines(content: bytes) -> list[str]:
    """The lines with ASCII in place of its look-alikes, and without invisible marks."""
    text = content.decode(_encoding(content), errors="replace")
    plain: dict[int, str | None] = {ord(dash): "-" for dash in "\u2010\u2011\u2012\u2013\u2212"}
    plain.update({code + _FULL_WIDTH: chr(code) for code in range(ord("!"), ord("~") + 1)})
    for character in set(text):
        category = unicodedata.category(character)
        if category in ("Zs", "Cf") or character == "\x1a":
            plain[ord(character)] = " " if category == "Zs" else None
    return re.split("\r\n|\r|\n", text.translate(plain))


def _cells(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as failure:
        raise InputError(f"this is not a row of a CSV file ({failure})") from None
    return [cell.strip() for cell in row]


def _column_name(cell: str) -> str:
    name = re.sub(r"[\s_-]+", "_", _IN_GEV.sub("", cell.lower().lstrip("# ")))
    return re.sub(r"^abs_y_", "y_", name)


def _find_header(lines: list[str]) -> tuple[int, str]:
    """The place of the header among titles and comments, and its delimiter."""
    for place, line in enumerate(lines):
        if _REQUIRED[0] not in line.lower():
            continue
        for delimiter in _DELIMITERS:
            names = {_column_name(cell.strip('" ')) for cell in line.split(delimiter)}
            if _REQUIRED[0] in names and len(names.intersection(_REQUIRED)) > 1:
                return place, delimiter
    raise InputError(f"there is no header row with the columns {', '.join(_REQUIRED)}")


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

    def __init__(self, cells: list[str]) -> None:
        self.names = [_column_name(cell) for cell in cells]
        named = [name for name in self.names if name]
        commonest, count = Counter(named).most_common(1)[0] if named else ("", 0)
        if count > 1:
            raise InputError(f"the column {commonest!r} comes twice")
        ends = [f"{axis}_{end}" for axis in _RANGES for end in ("lo", "hi")]
        # One end of a range calls for the other.
        ranges = [e for e in ends if f"{e[:-2]}lo" in named or f"{e[:-2]}hi" in named]
        for name in (*_REQUIRED, *ranges):
            if name not in named:
                raise InputError(f"the column {name} is missing")
        totals = [name for name in named if name in _TOTALS]
        self.errors = totals[:1] or [name for name in named if name.startswith(_COMPONENTS)]
        _check_uncertainties(self.errors)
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


def _uses_decimal_comma(cells: list[str]) -> bool:
    """Only if no number has a point, and some comma cannot be one that groups thousands."""
    return not any("." in cell for cell in cells) and any(
        "," in cell and not _GROUPED.fullmatch(cell) for cell in cells
    )


def _number(row: dict[str, str], column: str, decimal_comma: bool) -> float:
    text = row[column].replace(",", ".") if decimal_comma else row[column]
    if not _NUMBER.fullmatch(text):
        hint = ": write it with a decimal point and no comma" if "," in text else ""
        raise InputError(f"{column} is {row[column][:40]!r}, which is not a number{hint}")
    number = float(text)
    if not abs(number) < _LARGEST and not column.startswith("y_"):
        raise InputError(f"{column} is {row[column][:40]!r}, which is out of range")
    return number


def _point(row: dict[str, str], columns: _Columns, decimal_comma: bool) -> Point:
    coefficient = re.sub(r"[\s_]", "", row["coefficient"]).upper()
    if coefficient not in (*COEFFICIENTS, LAM_TUNG):
        raise InputError(
            f"the coefficient is {row['coefficient'][:40]!r}, and not A0 to A7 or {LAM_TUNG}"
        )
    numbers = {column: _number(row, column, decimal_comma) for column in columns.numeric}
    ranges = {a: (numbers[f"{a}_lo"], numbers[f"{a}_hi"]) for a in _RANGES if f"{a}_lo" in numbers}
    for axis, (low, high) in ranges.items():
        if low >= high or (low < 0 and axis != "y"):
            raise InputError(f"{low:g} to {high:g} is not a range of {axis}")
    errors = [numbers[column] for column in columns.errors]
    if min(errors) < 0 or max(errors) < _SMALLEST:
        raise InputError("uncertainties may not be negative, nor all zero")
    region = Region(ranges.get("m"), ranges.get("y"))
    return Point(coefficient, region, ranges["qt"], numbers["value"], math.hypot(*errors))


class _Reader:
    """Reads a file's lines, and remembers which one it is on."""

    def __init__(self, lines: list[str]) -> None:
        self.lines = lines
        self.line = 0

    def read(self) -> Measurement:
        header, delimiter = _find_header(self.lines)
        self.line = header + 1
        columns = _Columns(_cells(self.lines[header], delimiter))
        rows = list(self._rows(header, delimiter, columns))
        decimal_comma = _uses_decimal_comma([r[c] for _, r in rows for c in columns.numeric])
        points: list[Point] = []
        lines: dict[object, int] = {}
        for line, row in rows:
            self.line = line
            point = _point(row, columns, decimal_comma)
            points.append(point)
            place = point.coefficient, point.region, point.qt
            if (first := lines.setdefault(place, self.line)) != self.line:
                raise InputError(f"this coefficient and bin are on line {first} too")
        if not points:
            raise InputError("there are no rows below the header")
        return Measurement(tuple(points), columns.unused)

    def _rows(
        self, header: int, delimiter: str, columns: _Columns
    ) -> Iterator[tuple[int, dict[str, str]]]:
        for line in self.lines[header + 1 :]:
            self.line += 1
            if line.lstrip().startswith(("#", "```")) or line == self.lines[header]:
                continue
            cells = _cells(line, delimiter)
            # An empty row or a row of units, unless those are other units than ours.
            if not all(map(_OUR_UNITS.fullmatch, cells)):
                yield self.line, columns.row(cells)


def parse_measurement(content: bytes, name: str) -> Measurement:
    """Reads the bytes of a CSV file. Messages call it `name`."""
    if len(content) > MAX_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(f"{name} is a spreadsheet or an archive: save it as CSV")
    reader = _Reader(_lines(content))
    try:
        return reader.read()
    except InputError as failure:
        place = f"{name}:{reader.line}" if reader.line else name
        raise InputError(f"{place}: {failure}") from None


def read_measurement(path: str | os.PathLike[str]) -> Measurement:
    """Reads the CSV file that docs/plots.md describes."""
    try:
        with open(path, "rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as failure:
        raise FileError(f"cannot read {os.fspath(path)}: {failure.strerror}") from None
    return parse_measurement(content, os.fspath(path))
