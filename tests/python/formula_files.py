"""The files of formulas/, and the reader that formulas/README.md gives its users."""

import re

from support import ROOT

FORMULAS = ROOT / "formulas"

_reader = {}
exec(re.search(r"```python\n(.*?)```", (FORMULAS / "README.md").read_text(), re.S)[1], _reader)


def read(name, values):
    """Every definition of a file such as "real/qg", as SymPy evaluates it."""
    return _reader["read"](FORMULAS / f"{name}.txt", values)
