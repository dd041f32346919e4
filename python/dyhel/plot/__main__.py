"""The command `dyhel plot`."""

from __future__ import annotations

import argparse
import importlib.util
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import Error, InputError, Result, read
from .._files import write_whole
from .._result import BANDS
from .._terminal import EXIT_BAD_INPUT, EXIT_INTERRUPTED, report
from ._chi_squared import ChiSquared
from ._compare import MEASURABLE, compare
from ._labels import default_label
from ._measurement import LAM_TUNG, Measurement, Region, name_ranges
from ._plot import plot
from ._read import read_measurement

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# What each format would otherwise stamp with the date.
_FORMATS: dict[str, dict[str, None]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}
_READING = ("column", "axes", "values", "per", "correlated", "covariance")
_NEGATIVE = re.compile(r"-(inf(inity)?|[\d.]+e[+-]?\d+)", re.I)


def _names(text: str) -> list[str]:
    return [] if text == "none" else [name.strip() for name in text.split(",")]


def _band_list(text: str) -> list[str]:
    kinds = _names(text)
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
        description="Draws cross sections and angular coefficients against any axis, and prints "
        "chi^2 against a measurement.",
    )
    add = parser.add_argument
    span: dict[str, Any] = {"nargs": 2, "type": float, "metavar": ("LOW", "HIGH")}
    # fmt: off
    add("results", nargs="+", metavar="RESULT", help=".json or .csv of `dyhel run`; may be several")
    add("-o", "--output", action="append", metavar="FILE", help=".png, .pdf or .svg; repeatable "
        "(default: the first result's name with .png, in the current directory)")
    add("--label", action="append", metavar="TEXT", help="the legend's text, once for each result")
    add("--dpi", type=_dpi, default=120, help="the resolution of a PNG (default: 120)")

    add = parser.add_argument_group("what is drawn").add_argument
    add("--x", metavar="AXIS", help="m, y, qt, or a lepton axis such as lepton_pt")
    add("--quantities", type=_names, metavar="LIST", help="sigma, sigma_0 ..., A0 ... or A0-A2, "
        "joined by commas: a panel for each")
    add("--lam-tung", action="store_true", help="draw A0 - A2 alone")
    add("--m", **span, help="show this range of the x axis; along another axis, sum it (default: "
        "all, or the first measured range)")
    add("--y", **span, help="likewise in y or |y|")
    add("--qt", **span, help="likewise in qT")
    add("--range", nargs=3, action="append", metavar=("AXIS", "LOW", "HIGH"), help="likewise along "
        "any axis; repeatable")
    add("--bands", type=_band_list, metavar="LIST", help=f"of {', '.join(BANDS)}, joined by "
        "commas, or none (default: scale and pdf, where there are variations)")
    add("--normalise", "--normalize", action="store_true", help="divide spectra by their sum")
    add("--ratio", action=argparse.BooleanOptionalAction, help="a panel with the ratio to the data "
        "or the first result (default: below a spectrum that has either to compare with)")
    add("--difference", action="store_true", help="likewise with the difference")
    add("--linear", dest="logarithmic", action="store_false", default=None, help="a linear x axis")
    add("--log", dest="logarithmic", action="store_true", help="a logarithmic one (default for qt "
        "and phi_star)")

    add = parser.add_argument_group("a measurement").add_argument
    add("--data", metavar="FILE", help="a HEPData table as YAML or CSV, or a CSV with the columns "
        "coefficient, y_lo, y_hi, qt_lo, qt_hi, value, and error or stat, syst ...")
    add("--data-label", metavar="TEXT", help="its text in the legend (default: the file's name)")
    add("--data-convention", choices=("lhc", "paper", "fixed"), help="its signs (default: lhc)")

    add = parser.add_argument_group("where a HEPData table leaves it open").add_argument
    add("--data-column", metavar="NAME", help="the dependent variable, by name or number")
    add("--data-axes", type=_names, metavar="LIST", help="the axis of each independent variable")
    add("--data-values", metavar="KIND", help="pb, fb, nb, normalised, A0 ... A7 or A0-A2")
    add("--data-per", type=_names, metavar="LIST", help="the axes by whose bin widths the values "
        "are divided, or none")
    add("--data-correlated", action="append", metavar="LABEL", help="an error that is correlated "
        "between all bins, or none; repeatable (default: those labelled so, and the luminosity)")
    add("--data-covariance", metavar="FILE", help="a table of covariances or correlations")
    # fmt: on
    return parser


def _format_of(path: Path) -> str:
    ending = path.suffix.lower().removeprefix(".")
    if ending not in _FORMATS:
        raise InputError(f"{path}: unknown figure format. End the name with .png, .pdf or .svg")
    return ending


def _save(figure: Figure, path: Path, dpi: int) -> None:
    ending, content = _format_of(path), io.BytesIO()
    figure.savefig(content, format=ending, dpi=dpi, metadata=_FORMATS[ending])
    write_whole(path, content.getvalue())


def _labels(results: Sequence[Result], paths: Sequence[str]) -> list[str]:
    """What was computed, and the file too if that does not tell the results apart."""
    labels = [default_label(result) for result in results]
    if len(set(labels)) == len(labels):
        return labels
    return [f"{path}: {label}" for path, label in zip(paths, labels, strict=True)]


def _print_table(label: str, table: dict[Region, dict[str, ChiSquared]], data: Measurement) -> None:
    names = [name_ranges(region.ranges) for region in table]
    width = max(14, *map(len, names))
    sources = len({name for point in data.points for name in point.errors.correlated})
    correlations = f"and their {sources} correlated source{'s' * (sources > 1)}"
    errors = correlations if sources else "alone and no correlations"
    print(f"chi^2/points of {label}, with the measured errors {errors}")
    print(" " * 5, *(name.rjust(width) for name in names))
    for quantity in MEASURABLE:
        row = [column.get(quantity) for column in table.values()]
        if any(row):
            cells = [f"{c.value:.1f}/{c.points}" if c and c.points else "-" for c in row]
            print(quantity.ljust(5), *(cell.rjust(width) for cell in cells))
    columns = [own for region, own in table.items() if region != Region() or len(table) == 1]
    derived = set() if LAM_TUNG in data.quantities else {LAM_TUNG}
    if unmatched := sum(c.unmatched for own in columns for q, c in own.items() if q not in derived):
        print(f"left out: {unmatched} points for whose bins the result has no edges or is empty")


def _measurement(options: argparse.Namespace) -> Measurement:
    choices = {name: getattr(options, f"data_{name}") for name in _READING}
    choices["correlated"] = [] if choices["correlated"] == ["none"] else choices["correlated"]
    data = read_measurement(options.data, **choices)
    if data.unused_columns:
        unused = ", ".join(map(repr, data.unused_columns))
        warnings.warn(f"{options.data}: columns not used: {unused}", stacklevel=1)
    return data


def _run(options: argparse.Namespace) -> None:
    outputs = [Path(name) for name in options.output or [Path(options.results[0]).stem + ".png"]]
    for output in outputs:
        _format_of(output)
    if importlib.util.find_spec("matplotlib") is None:
        raise Error(f"plots need matplotlib: run `{sys.executable} -m pip install matplotlib`")
    results = [read(path) for path in options.results]
    labels = options.label or _labels(results, options.results)
    data = _measurement(options) if options.data is not None else None
    choice = {key: getattr(options, key) for key in ("x", "m", "y", "qt", "ranges", "normalise")}
    choice["data_convention"] = options.data_convention or "lhc"
    tables = [compare(result, data, **choice) for result in results] if data is not None else []
    drawing = ("quantities", "lam_tung", "bands", "ratio", "difference", "logarithmic")
    figure = plot(
        *results,
        labels=labels,
        data=data,
        data_label=options.data_label or Path(options.data or "").stem,
        **{key: getattr(options, key) for key in drawing},
        **choice,
    )
    for output in outputs:
        _save(figure, output, options.dpi)
        print(f"wrote {output}", file=sys.stderr)
    if data is not None:
        for label, table in zip(labels, tables, strict=True):
            _print_table(label, table, data)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    # argparse takes -inf and -1e3 for options, but no word that starts with a blank.
    words = sys.argv[1:] if arguments is None else arguments
    words = [f" {word}" if _NEGATIVE.fullmatch(word) else word for word in words]
    options = parser.parse_intermixed_args(words)
    for name in ("label", "convention", *_READING):
        if options.data is None and getattr(options, f"data_{name}") is not None:
            parser.error(f"--data-{name} needs --data")
    try:
        options.ranges = {
            axis: (float(low), float(high)) for axis, low, high in options.range or ()
        }
    except ValueError:
        parser.error("--range takes an axis and two numbers")
    if options.label and len(options.label) != len(options.results):
        parser.error("give --label once for each result")
    with warnings.catch_warnings(record=True) as notes:
        try:
            _run(options)
            sys.stdout.flush()
        except BrokenPipeError:  # as in `dyhel plot ... | head`; the figures have been written
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except Error as failure:
            report("error", str(failure))
            return EXIT_BAD_INPUT
        except KeyboardInterrupt:
            return EXIT_INTERRUPTED
    for note in dict.fromkeys(str(note.message) for note in notes):
        report("note", note)
    return 0


if __name__ == "__main__":
    sys.exit(main())
