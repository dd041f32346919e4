"""The command `dyhel grid`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from . import _library as library
from ._card import Card
from ._library import Error, InputError
from ._pineappl import make_grid
from ._result import HELICITIES
from ._terminal import EXIT_BAD_INPUT, EXIT_IMPRECISE, EXIT_INTERRUPTED, report


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not (key.strip() and equals):
        raise argparse.ArgumentTypeError(f"it takes KEY=VALUE, not {text!r}")
    return key.strip(), value


def _threads(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"it takes a whole number from 1, not {text!r}")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dyhel grid",
        description="Writes the bins of a card as a PineAPPL grid, in pb. It holds V+jet or the "
        "fixed-order total, and gives them for any densities and scales.",
    )
    add = parser.add_argument
    # fmt: off
    add("card", metavar="CARD", help="as for `dyhel run`")
    add("-o", "--output", action="append", required=True, type=Path, metavar="FILE",
        help="NAME.pineappl.lz4, or NAME.pineappl without compression; repeatable")
    add("--set", action="append", default=[], type=_setting, metavar="KEY=VALUE",
        help="override one entry of the card; repeatable")
    add("--quantity", default="sigma", metavar="NAME", help="sigma, the default, or one of "
        + ", ".join(f"sigma_{helicity}" for helicity in HELICITIES))
    add("--threads", type=_threads, default=0, metavar="N", help="the default is one for each core")
    add("-q", "--quiet", action="store_true", help="print no notes on the card and no progress")
    # fmt: on
    return parser


def _card(options: argparse.Namespace) -> Card:
    card = Card("/dev/stdin" if options.card == "-" else options.card, {})
    for key, value in options.set:
        try:
            library.call("card_set", card.handle, library.encode(key), library.encode(value))
        except InputError as failure:
            raise InputError(f"--set: {failure}") from None
    return card


def _show_progress(fraction: float) -> None:
    print(f"\r{fraction:4.0%}", end="\r", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    progress = _show_progress if sys.stderr.isatty() and not options.quiet else None
    try:
        card = _card(options)
        for note in () if options.quiet else card.notes:
            report("note", note)
        _, warnings, shortfall = make_grid(
            card, options.quantity, options.threads, progress, options.output
        )
    except (Error, MemoryError) as failure:
        report("error", str(failure))
        return EXIT_BAD_INPUT
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
    for warning in dict.fromkeys(filter(None, (*warnings, shortfall))):
        report("warning", warning)
    return EXIT_IMPRECISE if shortfall else 0


if __name__ == "__main__":
    sys.exit(main())
