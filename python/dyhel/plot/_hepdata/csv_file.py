"""HEPData's CSV download of one table: a block of rows for each dependent variable, below its
qualifiers. Each error has a + and a - column."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ... import InputError
from .._text import DELIMITERS, LineError, cells_of, is_comment, on_line, uses_decimal_comma
from .table import Bin, Column, Entry, Qualifier, Table, Variable, unique_label

_HIGH = re.compile(r"[ _]HIGH[\s\"]*([,;\t|])", re.I)
_GAP = re.compile(r"([,;\t])\1")
_METADATA = re.compile(r"(table_doi|name|description|data_file|data_license|keyword \w+):", re.I)


def _comment(line: str) -> str | None:
    text = line.lstrip('" \t')
    return text.removeprefix("#").removeprefix(":").strip(" ") if is_comment(text) else None


def _is_header(line: str) -> bool:
    lowered = line.lower()
    return _comment(line) is None and "low" in lowered and _HIGH.search(line) is not None


def is_hepdata_csv(lines: list[str]) -> bool:
    return any(line.lstrip('" ').startswith("#:") or _is_header(line) for line in lines)


def _name_and_units(cell: str) -> tuple[str, str]:
    name, bracket, units = cell.rpartition("[")
    return (name.strip(), units[:-1]) if bracket and units.endswith("]") else (cell, "")


@dataclass
class _Block:
    line: int
    header: list[str]
    comments: list[str]
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


def _blocks(lines: list[str], delimiter: str) -> list[_Block]:
    blocks: list[_Block] = []
    comments: list[str] = []
    for place, line in enumerate(lines, 1):
        if (comment := _comment(line)) is not None:
            comments += [] if _METADATA.match(comment) else [comment]
        elif line.strip(DELIMITERS + '" ') and not line.startswith("```"):
            with on_line(place):
                cells = cells_of(line, delimiter)
            if _is_header(line):
                while not cells[-1]:
                    cells.pop()
                blocks.append(_Block(place, cells, comments))
                comments = []
            elif blocks:  # above the first header stands a title, or more of the description
                blocks[-1].rows.append((place, cells))
    return blocks


def _qualifiers(comments: list[str], column: int, columns: int) -> list[Qualifier]:
    """HEPData does not quote these rows, so only empty cells tell the name from the value."""
    qualifiers = []
    for comment in comments:
        if (gap := _GAP.search(text := comment.replace('"', ""))) is None:
            continue
        name, delimiter = text[: gap.start()], gap[1]
        values = [cell.strip() for cell in text[gap.end() :].split(delimiter) if cell.strip()]
        if values:
            own = values[column] if len(values) == columns else delimiter.join(values)
            qualifiers.append(Qualifier(*_name_and_units(name.strip()), own))
    return qualifiers


def _ends(header: list[str], place: int, first: str, second: str) -> bool:
    """Whether the two columns from `place` on have names that end so."""
    cells = [cell.upper() for cell in header[place : place + 2]]
    return len(cells) == 2 and cells[0].endswith(first) and cells[1].endswith(second)


def _variables(block: _Block) -> tuple[list[Variable], int]:
    """The independent ones, and the place of the first column after them."""
    header, variables, place = block.header, [], 0
    binned = [k for k in range(len(header)) if _ends(header, k, "LOW", "HIGH")]
    errors = [k for k in range(len(header)) if _ends(header, k, "+", "-")]
    if not binned:
        raise LineError(block.line, "the header has no LOW column beside its HIGH column")
    # Variables without edges may follow, up to the value that the first errors belong to.
    end = max(binned[-1] + 2, errors[0] - 1 if errors else 0)
    while place < end:
        place += place + 1 in binned  # the centre
        low, high = place, place + (place in binned)
        name = header[low][: -len(" LOW")] if high > low else header[low]
        bins = [Bin(line, cells[low], cells[high]) for line, cells in block.rows]
        variables.append(Variable(*_name_and_units(name.strip()), bins))
        place = high + 1
    return variables, place


def _columns(block: _Block, place: int) -> list[Column]:
    header = block.header
    sources: dict[int, list[int]] = {}
    while place < len(header):
        if sources and _ends(header, place, "+", "-"):
            sources[next(reversed(sources))].append(place)
            place += 2
        elif header[place].endswith((" +", " -")):
            raise LineError(block.line, f"{header[place]!r} needs a + and then a - column")
        else:
            sources[place] = []
            place += 1
    columns = []
    for k, (value, places) in enumerate(sources.items()):
        qualifiers = _qualifiers(block.comments, k, len(sources))
        columns.append(Column(*_name_and_units(header[value]), qualifiers))
        for line, cells in block.rows:
            errors: dict[str, tuple[str, str]] = {}
            for plus in places:
                label = unique_label(header[plus][:-1].strip(), errors)
                errors[label] = cells[plus + 1], cells[plus]
            columns[-1].entries.append(Entry(line, cells[value], errors))
    return columns


def _square_up(blocks: list[_Block], delimiter: str) -> None:
    """Checks the width of each row, and gives each number a decimal point."""
    rows = [cells for block in blocks for _, cells in block.rows]
    comma = delimiter != "," and uses_decimal_comma([cell for cells in rows for cell in cells])
    for block in blocks:
        width = len(block.header)
        if comma:
            block.comments = [re.sub(r"(?<=\d),(?=\d)", ".", text) for text in block.comments]
        for line, cells in block.rows:
            if len(cells) < width or any(cells[width:]):
                raise LineError(line, f"the row has {len(cells)} cells and the header {width}")
            cells[:] = [cell.replace(",", ".") for cell in cells] if comma else cells


def read_hepdata_csv(lines: list[str]) -> Table:
    found = next((_HIGH.search(line) for line in lines if _is_header(line)), None)
    if found is None:
        raise InputError("no header has LOW and HIGH columns: a table needs the edges of its bins")
    blocks = _blocks(lines, found[1])
    _square_up(blocks, found[1])
    table = Table(_variables(blocks[0])[0], [])
    for block in blocks:
        variables, place = _variables(block)
        if _edges(variables) != _edges(table.variables):
            raise LineError(block.line, "the bins below differ from those of the first block")
        table.columns.extend(_columns(block, place))
    return table


def _edges(variables: list[Variable]) -> list[list[tuple[str, str]]]:
    return [[(own.low, own.high) for own in variable.bins] for variable in variables]
