"""HEPData's YAML download of one table."""

from __future__ import annotations

import re

import yaml

from ... import InputError
from .._text import LineError, listed
from .table import Bin, Column, Entry, Qualifier, Table, Variable, unique_label

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_DEEPEST = 20  # a table needs 8
# An alias costs a few bytes and may stand for a whole column.
_MOST_ITEMS = 1_000_000


def is_yaml(text: str) -> bool:
    return re.search(r"(dependent_variables|^\s*data_file)[\"']?\s*:", text, re.M) is not None


def _compose(text: str) -> list[yaml.Node]:
    """Scalars stay text, and each node knows its line."""
    try:
        depth = 0
        for event in yaml.parse(text, _LOADER):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > _DEEPEST:
                raise InputError(f"the YAML is nested more than {_DEEPEST} deep")
        return list(yaml.compose_all(text, _LOADER))
    except yaml.MarkedYAMLError as failure:
        line = failure.problem_mark.line + 1 if failure.problem_mark else 1
        hint = "; indent with spaces, not tabs" if re.search(r"^ *\t", text, re.M) else ""
        raise LineError(line, f"this is not valid YAML: {failure.problem}{hint}") from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError("this is not valid YAML: it holds a control character") from None


def _line(node: yaml.Node) -> int:
    return int(node.start_mark.line) + 1


class _Reader:
    def __init__(self) -> None:
        self.items = 0

    def count(self, node: yaml.Node) -> None:
        self.items += len(node.value)
        if self.items > _MOST_ITEMS:
            raise InputError(f"the table has more than the limit of {_MOST_ITEMS:,} items")

    def members(self, node: yaml.Node, *needed: str) -> dict[str, yaml.Node]:
        if not isinstance(node, yaml.MappingNode):
            raise LineError(
                _line(node), f"expected a mapping with {' and '.join(needed) or 'keys'}"
            )
        self.count(node)
        members: dict[str, yaml.Node] = {}
        for key, value in node.value:
            if (name := self.text(key).lower()) in members:
                raise LineError(_line(key), f"{name} is given twice")
            members[name] = value
        for name in needed:
            if name not in members:
                raise LineError(_line(node), f"{name} is missing")
        return members

    def each(self, node: yaml.Node | None) -> list[yaml.Node]:
        if node is None or node.value in ("", "null", "~"):
            return []
        if not isinstance(node, yaml.SequenceNode):
            raise LineError(_line(node), "expected a list")
        self.count(node)
        return list(node.value)

    @staticmethod
    def text(node: yaml.Node | None) -> str:
        if node is not None and not isinstance(node, yaml.ScalarNode):
            raise LineError(_line(node), "expected one value, not a list or a mapping")
        return "" if node is None else str(node.value).strip()

    def only(self, node: yaml.Node, *known: str) -> dict[str, yaml.Node]:
        """Between braces, a decimal comma starts another key."""
        members = self.members(node)
        for name in members.keys() - known:
            hint = ": write numbers with a decimal point" if name[:1].isdigit() else ""
            raise LineError(_line(node), f"{name!r} is none of {', '.join(known)}{hint}")
        return members

    def header(self, node: yaml.Node) -> tuple[str, str]:
        header = self.members(node, "name")
        return self.text(header["name"]), self.text(header.get("units"))

    def bin(self, node: yaml.Node) -> Bin:
        members = self.only(node, "low", "high", "value")
        edges = "low" in members or "high" in members
        low, high = (self.text(members.get(end if edges else "value")) for end in ("low", "high"))
        return Bin(_line(node), low, high)

    def entry(self, node: yaml.Node) -> Entry:
        members = self.only(node, "value", "errors")
        errors: dict[str, tuple[str, str]] = {}
        for item in self.each(members.get("errors")):
            error = self.only(item, "label", "symerror", "asymerror")
            if "asymerror" in error:
                sides = self.only(error["asymerror"], "minus", "plus")
                shifts = self.text(sides.get("minus")), self.text(sides.get("plus"))
            else:
                size = self.text(self.members(item, "symerror")["symerror"]).removeprefix("+")
                shifts = size[1:] if size.startswith("-") else f"-{size}", size
            errors[unique_label(self.text(error.get("label")) or "error", errors)] = shifts
        value = self.members(node, "value")["value"]
        return Entry(_line(value), self.text(value), errors)

    def variable(self, node: yaml.Node) -> Variable:
        members = self.members(node, "header", "values")
        bins = [self.bin(item) for item in self.each(members["values"])]
        return Variable(*self.header(members["header"]), bins)

    def column(self, node: yaml.Node) -> Column:
        members = self.members(node, "header", "values")
        qualifiers = [
            Qualifier(*(self.text(qualifier.get(key)) for key in Qualifier._fields))
            for qualifier in map(self.members, self.each(members.get("qualifiers")))
        ]
        entries = [self.entry(item) for item in self.each(members["values"])]
        return Column(*self.header(members["header"]), qualifiers, entries)


def read_yaml(text: str) -> Table:
    reader = _Reader()
    documents = [node for node in _compose(text) if isinstance(node, yaml.MappingNode)]
    keys = [reader.members(node) for node in documents]
    tables = [
        node for node, own in zip(documents, keys, strict=True) if "dependent_variables" in own
    ]
    if not tables and (
        files := [reader.text(own["data_file"]) for own in keys if "data_file" in own]
    ):
        raise InputError(
            f"this is the index of a submission. Give one of its tables: {listed(files)}"
        )
    if len(tables) != 1:
        raise InputError(
            f"there are {len(tables)} HEPData tables in this file: give a file with one"
        )
    members = reader.members(tables[0], "independent_variables")
    return Table(
        [reader.variable(node) for node in reader.each(members["independent_variables"])],
        [reader.column(node) for node in reader.each(members["dependent_variables"])],
    )
