"""What the user settles where a table leaves a choice."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ... import InputError


class Choices(NamedTuple):
    """What the user has settled. None leaves it to the table."""

    column: str | int | None = None
    axes: Sequence[str] | None = None
    values: str | None = None
    per: Sequence[str] | None = None
    correlated: Sequence[str] | None = None


def option(name: str) -> str:
    return f"--data-{name} (in Python, {name}=)"


def check_choice(name: str, choice: str, known: Sequence[str]) -> None:
    if choice not in known:
        raise InputError(f"{option(name)} takes {', '.join(known)}, and not {choice!r}")
