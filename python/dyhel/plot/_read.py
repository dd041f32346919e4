"""Reading a file of measurements, whose content tells its format."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from .. import FileError, InputError
from ._hepdata import Choices, Reading, table_in
from ._measurement import Measurement
from ._points_csv import has_own_header, read_own_csv
from ._text import LineError, lines_of

MAX_BYTES = 10_000_000


@contextmanager
def _faults_of(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as failure:
        place = f"{name}:{failure.line}" if isinstance(failure, LineError) else name
        raise InputError(f"{place}: {failure}") from None


def _lines(content: bytes) -> list[str]:
    if len(content) > MAX_BYTES:
        raise InputError(f"this is larger than the limit of {MAX_BYTES // 10**6} MB")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError("this is a spreadsheet or an archive: save it as CSV, or unpack it")
    lines = lines_of(content)
    if not any(map(str.strip, lines)):
        raise InputError("the file is empty")
    return lines


def _content(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as failure:
        raise FileError(f"cannot read {os.fspath(path)}: {failure.strerror}") from None


def _as_list(names: str | Sequence[str] | None) -> list[str] | None:
    if isinstance(names, str):
        return [] if names == "none" else [names]
    return None if names is None else list(names)


def parse_measurement(
    content: bytes,
    name: str,
    *,
    column: str | int | None = None,
    axes: str | Sequence[str] | None = None,
    values: str | None = None,
    per: str | Sequence[str] | None = None,
    correlated: str | Sequence[str] | None = None,
    covariance: str | os.PathLike[str] | None = None,
) -> Measurement:
    """Reads the bytes of a HEPData table, as YAML or CSV, or of the CSV that docs/plots.md
    describes. Messages call it `name`.

    The keywords settle what a HEPData table leaves open: its `column`, by name or by number from
    1; the `axes` of its independent variables; what its `values` are; the axes that they are `per`
    width of; the labels of the `correlated` errors; and the path of a `covariance` table.
    """
    choices = Choices(column, _as_list(axes), values, _as_list(per), _as_list(correlated))
    with _faults_of(name):
        lines = _lines(content)
        if has_own_header(lines) or (table := table_in(lines)) is None:
            if choices._replace(correlated=None) != Choices() or covariance is not None:
                raise InputError(
                    "this is no HEPData table, and its header leaves nothing to choose"
                )
            return read_own_csv(lines, choices.correlated)
        reading = Reading(table, choices)
    if covariance is not None:
        with _faults_of(os.fspath(covariance)):
            if (table := table_in(_lines(_content(covariance)))) is None:
                raise InputError("this is no HEPData table")
            reading.correlate(table)
    return reading.measurement()


def read_measurement(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    axes: str | Sequence[str] | None = None,
    values: str | None = None,
    per: str | Sequence[str] | None = None,
    correlated: str | Sequence[str] | None = None,
    covariance: str | os.PathLike[str] | None = None,
) -> Measurement:
    """Reads a file as `parse_measurement` reads its bytes."""
    return parse_measurement(
        _content(path),
        os.fspath(path),
        column=column,
        axes=axes,
        values=values,
        per=per,
        correlated=correlated,
        covariance=covariance,
    )
