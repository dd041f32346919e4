"""The classes of the real emission, and those of src/kernels/classes.h that they make up.

A class holds the terms that share one rule for their flavour weight. formulas/README.md explains
the names, and trees.py has the diagrams.
"""

from derivation.qcd import FLAVOURS

_ANNIHILATION = "q qbar -> V q' qbar' for one flavour q'"
_SCATTERING = "q q' -> V q q'"
_BOTH = "q qbar -> V q qbar: the interference of annihilation and scattering"
_EXCHANGE = "q q -> V q q: the interference of scattering with its exchange"
TITLES = {
    "qqbar": "q qbar -> V g g",
    "qg": "q g -> V q g",
    "gq": "g q -> V q g",
    "gg": "g g -> V q qbar for one flavour",
    "ii": f"{_ANNIHILATION}, with V on the annihilating line",
    "pp": f"{_ANNIHILATION}, with V on the produced pair",
    "ip": f"{_ANNIHILATION}: the interference of V on either line",
    **dict.fromkeys(("i1", "i2", "p1", "p2"), _BOTH),
    "11": f"{_SCATTERING}, with V on the line from beam 1",
    "22": f"{_SCATTERING}, with V on the line from beam 2",
    **dict.fromkeys(("12LL", "12LR"), f"{_SCATTERING}: the interference of V on either line"),
    **dict.fromkeys(("X11", "X22", "X12"), _EXCHANGE),
}

# (mirror image, whether it has the quarks' helicities reversed), as in src/kernels/classes.h.
MIRRORS = {
    "qqbar": ("qqbar", True),
    "qg": ("gq", False),
    "gg": ("gg", False),
    "ii": ("ii", True),
    "pp": ("pp", False),
    "ip": ("ip", True),
    "i1": ("i2", True),
    "p1": ("p2", True),
    "11": ("22", False),
    "12LL": ("12LL", False),
    "12LR": ("12LR", True),
    "X11": ("X22", False),
    "X12": ("X12", False),
}

# The classes for which C is generated, where their names are in capitals. Each paired one is run
# twice, the second time for its mirror image.
PAIRED = ("qg", "11", "p1", "X11")
SYMMETRIC = ("qqbar", "gg", "pp", "ip", "12LL", "12LR", "X12")


def parts(name: str) -> list[tuple[int, str]]:
    """Return (weight, class) for the classes that a class of the C kernels adds up."""
    if name == "qqbar":
        return [(1, "qqbar"), (FLAVOURS, "ii"), (1, "i1"), (1, "i2")]
    return [(1, name)]
