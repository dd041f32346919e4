"""Lines, cells and numbers of a file of measurements, however it was saved."""

from __future__ import annotations

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from .. import InputError

DELIMITERS = ",;\t|"
# Squares of numbers between these neither overflow nor vanish.
LARGEST, SMALLEST = 1e100, 1e-100

_FULL_WIDTH = 0xFEE0  # from an ASCII character to its East Asian twin
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|[+-]?\.?inf(inity)?", re.ASCII | re.I)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_COMMENT = re.compile(r"#(?!DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)")
_MOST_LISTED = 20


class LineError(InputError):
    """A fault whose line is known. The reader adds the name of the file."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


@contextmanager
def on_line(line: int) -> Iterator[None]:
    try:
        yield
    except LineError:
        raise
    except InputError as failure:
        raise LineError(line, str(failure)) from None


def listed(choices: Iterable[str]) -> str:
    shown = [repr(choice[:80]) for choice in choices]
    return ", ".join(shown[:_MOST_LISTED] + ["..."] * (len(shown) > _MOST_LISTED)) or "none"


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


def lines_of(content: bytes) -> list[str]:
    """The lines with ASCII in place of its look-alikes, and without invisible marks."""
    text = content.decode(_encoding(content), errors="replace")
    plain: dict[int, str | None] = {ord(dash): "-" for dash in "\u2010\u2011\u2012\u2013\u2212"}
    plain.update({code + _FULL_WIDTH: chr(code) for code in range(ord("!"), ord("~") + 1)})
    for character in set(text):
        category = unicodedata.category(character)
        if category in ("Zs", "Cf") or character == "\x1a":
            plain[ord(character)] = " " if category == "Zs" else None
    return re.split("\r\n|\r|\n", text.translate(plain))


def is_comment(text: str) -> bool:
    """A spreadsheet's errors start with # too, but their row is one of the table."""
    return _COMMENT.match(text) is not None


def cells_of(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as failure:
        raise InputError(f"this is not a row of a CSV file ({failure})") from None
    return [cell.strip() for cell in row]


def uses_decimal_comma(cells: list[str]) -> bool:
    """Only if no number has a point, and some comma cannot be one that groups thousands."""
    return not any("." in cell for cell in cells) and any(
        "," in cell and not _GROUPED.fullmatch(cell) for cell in cells
    )


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def number(
    name: str, cell: str, decimal_comma: bool = False, may_be_infinite: bool = False
) -> float:
    text = cell.replace(",", ".") if decimal_comma else cell
    if not is_number(text):
        hint = ": write it with a decimal point and no comma" if "," in text else ""
        raise InputError(f"{name} is {cell[:40]!r}, which is not a number{hint}")
    infinite = "inf" in text.lower()
    value = float(text.replace(".", "") if infinite else text)
    if not abs(value) < LARGEST and not (infinite and may_be_infinite):
        raise InputError(f"{name} is {cell[:40]!r}, which is out of range")
    return value
