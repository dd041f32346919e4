"""Exact identities of the closed forms. Any that fails stops the derivation."""

from derivation import kinematics
from derivation.algebra import Rational
from derivation.checks import require
from derivation.real import angles
from derivation.real.angles import Sum
from derivation.real.collinear import PARITY
from derivation.real.kernels import Kernel
from derivation.real.trees import Tensor
from derivation.real.variables import CA, CF, ONE, TR, ZERO, m2, s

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
_MIRRORED_STRUCTURES = (0, 2, 1, 3, 5, 4)
MIRRORED_ATOMS = {"Lt": "Lu", "Lu": "Lt", "L1": "L2", "L2": "L1"}

# (Born channel, CJ, gammaJ, CS) of R_sing. The class ii is the part of beta0 for one flavour.
_ENDPOINTS = {
    "qqbar": ("qqbar", CA, 11 * CA / 3, CF - CA / 2),
    "ii": ("qqbar", ZERO, -4 * TR / 3, ZERO),
    "qg": ("qg", CF, 3 * CF, CA / 2),
    "gq": ("gq", CF, 3 * CF, CA / 2),
}

# The atoms at s2 -> 0, through the logarithms of s2, qT^2 and s/m2.
_LIMITS: dict[str, Sum] = {
    "1": {"1": ONE},
    "Ls": {"qT2": ONE, "s2": -ONE},
    "Lq": {},
    "Lt": {"s/m2": ONE},
    "Lu": {"s/m2": ONE},
    "L1": {"s/m2": -ONE},
    "L2": {"s/m2": -ONE},
    "G0": {"s/m2": 1 / (s - m2).substitute({"s2": 0})},
}


def _mirror_symmetry(name: str, kernel: Kernel, image: Kernel, *, reversed_quarks: bool) -> None:
    mine, theirs = kernel.finite(), image.finite()
    for k, other in enumerate(_MIRRORED_STRUCTURES):
        sign = PARITY[k] if reversed_quarks else 1
        swapped = {MIRRORED_ATOMS.get(a, a): kinematics.mirror(c) for a, c in mine[k].items()}
        difference = angles.add([(ONE * sign, swapped), (-ONE, theirs[other])])
        same_residue = kinematics.mirror(kernel.residue[k]) * sign == image.residue[other]
        require(same_residue and not angles.independent(difference), f"mirror symmetry of {name}")


def _dimension(name: str, kernel: Kernel) -> None:
    """M_i has no dimension, and is m2 times the first structure or of the size of the others."""
    for k, (finite, residue) in enumerate(zip(kernel.finite(), kernel.residue, strict=True)):
        for atom, c in [*finite.items(), ("1", residue)]:
            expected = (-2 if k == 0 else 0) + 2 * sum(angles.multipole_indices(atom))
            holds = not c or c.dimension(kinematics.DIMENSIONS) == expected
            require(holds, f"mass dimension of {name}")


def _pole(c: Rational, name: str) -> Rational:
    series = c.series("s2", -1)
    require(set(series) <= {-1}, f"{name} has at most a simple pole at s2 = 0")
    return series.get(-1, ZERO)


def _endpoint(name: str, kernel: Kernel, born: dict[str, Tensor]) -> None:
    """s2 (R - R_sing) vanishes at s2 = 0, in the coefficient of each logarithm."""
    channel, cj, gamma, cs = _ENDPOINTS.get(name, ("qqbar", ZERO, ZERO, ZERO))
    singular = {"1": -gamma, "s2": 4 * cj + 16 * cs, "mu2": -4 * cj - 8 * cs, "qT2": -8 * cs}
    for finite, residue, b in zip(kernel.finite(), kernel.residue, born[channel], strict=True):
        poles = angles.independent({atom: _pole(c, name) for atom, c in finite.items()})
        difference = [
            *((c.substitute({"s2": 0}), _LIMITS[atom]) for atom, c in poles.items()),
            (_pole(residue, name), {"s2": ONE, "mu2": -ONE}),
            (-b, singular),
        ]
        require(not angles.add(difference), f"the limit s2 -> 0 of {name}")


def check(kernels: dict[str, Kernel], born: dict[str, Tensor]) -> None:
    """Check mirror symmetry, mass dimension and the limit s2 -> 0 of every class."""
    for name, (image, reversed_quarks) in MIRRORS.items():
        _mirror_symmetry(name, kernels[name], kernels[image], reversed_quarks=reversed_quarks)
    for name, kernel in kernels.items():
        _dimension(name, kernel)
        _endpoint(name, kernel, born)
