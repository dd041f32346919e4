"""Which of a table's columns are meant, and what they hold."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ... import COEFFICIENTS, InputError
from .._measurement import LAM_TUNG, Range
from .._text import LARGEST, SMALLEST
from . import names
from .bins import qualified_ranges
from .choices import check_choice, option
from .table import Column, Table

VALUES = (*names.PICOBARNS, names.NORMALISED, *COEFFICIENTS, LAM_TUNG)

_MOST_LISTED = 40


def describe(columns: list[Column]) -> list[str]:
    """Each one's name, and the qualifiers that tell it from the others."""
    shared = set.intersection(*(set(column.qualifiers) for column in columns))
    own = [
        [f"{q.name} {q.value}".strip() for q in c.qualifiers if q not in shared] for c in columns
    ]
    return [", ".join([c.name, *parts]) for c, parts in zip(columns, own, strict=True)]


def ask_for_column(reason: str, titles: list[str], among: Sequence[int]) -> InputError:
    rows = "".join(f"\n  {k + 1}: {titles[k][:200]}" for k in among[:_MOST_LISTED])
    return InputError(f"{reason}. Give its number or name with {option('column')}:{rows}")


def _chosen_column(titles: list[str], choice: str) -> int:
    every = range(len(titles))
    found = (
        [k for k in every if str(k + 1) == choice]
        or [k for k in every if titles[k].lower() == choice.lower()]
        or [k for k in every if choice.lower() in titles[k].lower() and not choice.isdecimal()]
    )
    if len(found) != 1:
        reason = f"{choice!r} fits {len(found) or 'none'} of the columns"
        raise ask_for_column(reason, titles, found or every)
    return found[0]


def chosen_columns(table: Table, axes: list[str], choice: str | int | None) -> list[int]:
    """The chosen one, or all that have errors if they differ in their coefficient or range."""
    titles = describe(table.columns)
    if choice is not None:
        return [_chosen_column(titles, str(choice).strip())]
    measured = [k for k, c in enumerate(table.columns) if any(e.errors for e in c.entries)]
    if not measured:
        raise InputError("no column of the table has uncertainties")
    meanings = {
        (_coefficient(table.columns[k]), *qualified_ranges(table.columns[k], axes).items())
        for k in measured
    }
    if len(meanings) < len(measured):
        raise ask_for_column("which column is meant? There are several", titles, measured)
    return measured


def _texts(column: Column) -> list[str]:
    """Where a column may say what it holds."""
    return [column.name, *(qualifier.value for qualifier in column.qualifiers)]


def _coefficient(column: Column) -> str | None:
    return next(filter(None, map(names.coefficient_named, _texts(column))), None)


def kind_of_values(column: Column, chosen: str | None) -> str:
    """One of VALUES."""
    if chosen is not None:
        check_choice("values", chosen, VALUES)
        return chosen
    if coefficient := _coefficient(column):
        return coefficient
    if any(map(names.is_normalised, _texts(column))):
        return names.NORMALISED
    if unit := names.barns(column.units) or names.barns(column.name):
        return unit
    raise InputError(
        f"what does the column {column.name[:80]!r} hold? Say so with {option('values')}: a cross "
        f"section in {', '.join(names.PICOBARNS)} or {names.NORMALISED}, or A0 to A7 or {LAM_TUNG}"
    )


def widths_divided_by(
    column: Column, axes: list[str], qualified: list[str], absolute: bool
) -> list[str]:
    """The axes by whose bin widths a cross section has been divided."""
    order, below = next(filter(None, map(names.derivative, _texts(column))), (0, ""))
    per_energy = re.search(r"/\(?[gtm]ev|[gtm]ev(\*\*)?-1", names.plain(column.units))
    if order == 0 and not per_energy and any(map(names.mentions_cross_section, _texts(column))):
        return []
    every = axes if (order or 1) == len(axes) else [*axes, *qualified]
    folded = any("abs_" in axis for axis in every) and not re.search(r"\||abs|vert", below)
    if (order or per_energy) and (order or 1) == len(every) and not (folded and absolute):
        return every
    hint = ". Per y rather than abs_y, or likewise eta, means twice the width" if folded else ""
    raise InputError(
        f"by which bin widths has the column {column.name[:80]!r} been divided? Say so with "
        f"{option('per')}: none, or some of {', '.join([*axes, *qualified])}{hint}"
    )


def width_of(ranges: dict[str, Range], per: Sequence[str]) -> float:
    width = 1.0
    for axis in per:
        folded = axis not in ranges and {"y": "abs_y"}.get(axis, axis.replace("eta", "abs_eta"))
        if (folded or axis) not in ranges:
            check_choice("per", axis, list(ranges))
        low, high = ranges[folded or axis]
        width *= (high - low) * (2 if folded else 1)
    if not SMALLEST < width < LARGEST:
        raise InputError("a bin that is infinitely wide or narrow has no value per width")
    return width


def per_gev(column: Column) -> float:
    """What takes values per TeV or MeV to values per GeV."""
    found = re.search(r"/\(?([tm]ev)|([tm]ev)(?:\*\*)?-1", names.plain(column.units))
    return 1 / (names.in_gev(found[1] or found[2]) or 1) if found else 1
