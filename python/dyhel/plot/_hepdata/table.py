"""A HEPData table as it stands in a file, before its names mean anything."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

MISSING = ("", "-", "--", "nan", "n/a")


class Bin(NamedTuple):
    """Without edges, `low` and `high` are both the bin's one value."""

    line: int
    low: str
    high: str


class Entry(NamedTuple):
    line: int
    value: str
    errors: dict[str, tuple[str, str]]
    """By label, the shifts down and up, which may be in per cent."""


class Qualifier(NamedTuple):
    name: str
    units: str
    value: str


@dataclass
class Variable:
    """An independent variable."""

    name: str
    units: str
    bins: list[Bin] = field(default_factory=list)


@dataclass
class Column:
    """A dependent variable."""

    name: str
    units: str
    qualifiers: list[Qualifier]
    entries: list[Entry] = field(default_factory=list)


class Table(NamedTuple):
    variables: list[Variable]
    columns: list[Column]


def unique_label(label: str, errors: dict[str, tuple[str, str]]) -> str:
    """A value may have several errors called "sys"."""
    return label if label not in errors else f"{label} ({len(errors) + 1})"
