"""The messages and exit statuses of `dyhel plot` and `dyhel grid`, as the program has them."""

from __future__ import annotations

import os
import sys
import textwrap

EXIT_BAD_INPUT = 1
EXIT_IMPRECISE = 3
EXIT_INTERRUPTED = 130

_WIDEST, _NARROWEST = 100, 40


def report(kind: str, text: str) -> None:
    """Only a terminal gets it wrapped. In a log each message keeps to its line, to be searched."""
    lines = f"dyhel: {kind}: {text}".split("\n")
    if sys.stderr.isatty():
        columns = os.get_terminal_size(sys.stderr.fileno()).columns
        wrapper = textwrap.TextWrapper(
            columns if _NARROWEST <= columns < _WIDEST else _WIDEST,
            subsequent_indent="  ",
            break_long_words=False,
            break_on_hyphens=False,
        )
        lines = [wrapper.fill(line) for line in lines]
    print(*lines, sep="\n", file=sys.stderr)
