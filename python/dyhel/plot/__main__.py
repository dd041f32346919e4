"""The command `dyhel plot`."""

from __future__ import annotations

import argparse
import errno
import importlib.util
import io
import os
import re
import shutil
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import COEFFICIENTS, Error, FileError, InputError, Result, read
from .._result import BANDS
from ._compare import ChiSquared, compare
from ._csv import read_measurement
from ._measurement import LAM_TUNG, Region, name_region
from ._plot import default_label, plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# What each format would otherwise stamp with the date.
_FORMATS: dict[str, dict[str, None]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}
_NEGATIVE = re.compile(r"-(inf(inity)?|[\d.]+e[+-]?\d+)", re.I)


def _band_list(text: str) -> list[str]:
    kinds = [] if text == "none" else [kind.strip() for kind in text.split(",")]
    if not set(kinds) <= set(BANDS):
        raise argparse.ArgumentTypeError(f"choose among {', '.join(BANDS)}, or none")
    return kinds


def _dpi(text: str) -> int:
    if not text.isdecimal() or not 20 <= int(text) <= 600:
        raise argparse.ArgumentTypeError("give a whole number from 20 to 600")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dyhel plot",
        description="Draws sigma_UL and A0 to A7 against qT, and prints chi^2 against measured "
        "points.",
    )
    add = parser.add_argument
    span: dict[str, Any] = {"nargs": 2, "type": float, "metavar": ("LOW", "HIGH")}
    add("results", nargs="+", metavar="RESULT", help=".json or .csv of `dyhel run`; may be several")
    add("-o", "--output", action="append", metavar="FILE", help=".png, .pdf or .svg; repeatable "
        "(default: the first result's name with .png, in the current directory)")  # fmt: skip
    add("--label", action="append", metavar="TEXT", help="the legend's text, once for each result")
    add("--lam-tung", action="store_true", help="draw A0 - A2 alone")
    add("--m", **span, help="sum the bins in this mass range (default: all)")
    add("--y", **span, help="likewise in y or |y| (default: all, or the first measured range)")
    add("--qt", **span, help="show and compare only this range")
    add("--bands", type=_band_list, metavar="LIST", help=f"of {', '.join(BANDS)}, joined by "
        "commas, or none (default: scale and pdf, where there are variations)")  # fmt: skip
    add("--data", metavar="CSV", help="measured points: coefficient, y_lo, y_hi, qt_lo, qt_hi, "
        "value, and error or stat, syst ...")  # fmt: skip
    add("--data-label", metavar="TEXT", help="their text in the legend (default: the file's name)")
    add("--data-convention", choices=("lhc", "paper", "fixed"), help="their signs (default: lhc)")
    add("--linear", action="store_true", help="a linear qT axis")
    add("--dpi", type=_dpi, default=120, help="the resolution of a PNG (default: 120)")
    return parser


def _format_of(path: Path) -> str:
    ending = path.suffix.lower().removeprefix(".")
    if ending not in _FORMATS:
        raise InputError(f"{path}: unknown figure format. End the name with .png, .pdf or .svg")
    return ending


def _write_whole(path: Path, content: bytes) -> None:
    """As the library writes: an earlier file stays whole until the new one is, and its permissions
    hold. A pipe or a device is not replaced."""
    if path.exists() and not path.is_file():
        path.write_bytes(content)
        return
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    temporary = path.with_name(f".dyhel-{os.getpid()}.tmp")
    try:
        temporary.write_bytes(content)
        if path.exists():
            shutil.copymode(path, temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _save(figure: Figure, path: Path, dpi: int) -> None:
    ending, content = _format_of(path), io.BytesIO()
    figure.savefig(content, format=ending, dpi=dpi, metadata=_FORMATS[ending])
    try:
        _write_whole(path.resolve(), content.getvalue())
    except OSError as failure:
        raise FileError(f"cannot write {path}: {failure.strerror}") from None


def _labels(results: Sequence[Result], paths: Sequence[str]) -> list[str]:
    """What was computed, and the file too if that does not tell the results apart."""
    labels = [default_label(result) for result in results]
    if len(set(labels)) == len(labels):
        return labels
    return [f"{path}: {label}" for path, label in zip(paths, labels, strict=True)]


def _print_table(label: str, table: dict[Region, dict[str, ChiSquared]]) -> None:
    names = [name_region(region) for region in table]
    width = max(14, *map(len, names))
    print(f"chi^2/points of {label}, with the measured errors alone and no correlations")
    print(" " * 5, *(name.rjust(width) for name in names))
    for coefficient in (*COEFFICIENTS, LAM_TUNG):
        row = [column.get(coefficient) for column in table.values()]
        if any(row):
            cells = [f"{c.value:.1f}/{c.points}" if c and c.points else "-" for c in row]
            print(coefficient.ljust(5), *(cell.rjust(width) for cell in cells))
    every = [(name, own) for column in table.values() for name, own in column.items()]
    if unmatched := sum(own.unmatched for name, own in every if name != LAM_TUNG):
        print(f"left out: {unmatched} points for whose qT bins the result has no edges or is empty")


def _run(options: argparse.Namespace) -> None:
    outputs = [Path(name) for name in options.output or [Path(options.results[0]).stem + ".png"]]
    for output in outputs:
        _format_of(output)
    if importlib.util.find_spec("matplotlib") is None:
        raise Error(f"plots need matplotlib: run `{sys.executable} -m pip install matplotlib`")
    results = [read(path) for path in options.results]
    labels = options.label or _labels(results, options.results)
    data = read_measurement(options.data) if options.data is not None else None
    if data is not None and data.unused_columns:
        unused = ", ".join(map(repr, data.unused_columns))
        warnings.warn(f"{options.data}: columns not used: {unused}", stacklevel=1)
    choice: dict[str, Any] = {key: getattr(options, key) for key in ("m", "y", "qt")}
    choice["data_convention"] = options.data_convention or "lhc"
    tables = [compare(result, data, **choice) for result in results] if data is not None else []
    figure = plot(
        *results,
        labels=labels,
        data=data,
        data_label=options.data_label or Path(options.data or "").stem,
        bands=options.bands,
        lam_tung=options.lam_tung,
        logarithmic=not options.linear,
        **choice,
    )
    for output in outputs:
        _save(figure, output, options.dpi)
        print(f"wrote {output}", file=sys.stderr)
    for label, table in zip(labels, tables, strict=False):
        _print_table(label, table)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    # argparse takes -inf and -1e3 for options, but no word that starts with a blank.
    words = sys.argv[1:] if arguments is None else arguments
    words = [f" {word}" if _NEGATIVE.fullmatch(word) else word for word in words]
    options = parser.parse_intermixed_args(words)
    if options.data is None and (options.data_label or options.data_convention):
        parser.error("--data-label and --data-convention need --data")
    if options.label and len(options.label) != len(options.results):
        parser.error("give --label once for each result")
    with warnings.catch_warnings(record=True) as notes:
        try:
            _run(options)
        except Error as failure:
            print(f"dyhel plot: {failure}", file=sys.stderr)
            return 1
        except KeyboardInterrupt:
            return 130
    for note in dict.fromkeys(str(note.message) for note in notes):
        print(f"dyhel plot: note: {note}", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
