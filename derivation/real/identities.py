"""Exact identities of the closed forms. Any that fails stops the derivation."""

from derivation import kinematics
from derivation.algebra import Rational, Ring
from derivation.checks import require
from derivation.qcd import BORN_PARTONS, Theory
from derivation.real import angles
from derivation.real.atoms import MIRRORED_ATOMS, Sum, add, multipole_indices
from derivation.real.classes import MIRRORS
from derivation.real.kernels import Kernel
from derivation.real.tensors import NAMES, STRUCTURES, Tensor
from derivation.real.variables import ONE, RING, ZERO, m2, s

# The atoms at s2 -> 0, through the logarithms of the quantities named.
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


def _mirror_symmetry(name: str, kernel: Kernel, image: Kernel, *, reverses_quarks: bool) -> None:
    mine, theirs = kernel.finite(), image.finite()
    for k, structure in enumerate(STRUCTURES):
        other, sign = NAMES.index(structure.image), structure.parity if reverses_quarks else 1
        swapped = {MIRRORED_ATOMS.get(a, a): kinematics.mirror(c) for a, c in mine[k].items()}
        difference = add([(sign, swapped), (-1, theirs[other])])
        same_residue = kinematics.mirror(kernel.residue[k]) * sign == image.residue[other]
        require(same_residue and not angles.independent(difference), f"mirror symmetry of {name}")


def _dimension(name: str, kernel: Kernel) -> None:
    """M_i has no dimension. Nor have the structures, except that g enters M_i times m2."""
    for k, (finite, residue) in enumerate(zip(kernel.finite(), kernel.residue, strict=True)):
        for atom, c in [*finite.items(), ("1", residue)]:
            # A multipole has the dimension of D^-(power + order).
            expected = (-2 if NAMES[k] == "g" else 0) + 2 * sum(multipole_indices(atom))
            holds = not c or c.dimension(kinematics.DIMENSIONS) == expected
            require(holds, f"mass dimension of {name}")


def _pole(c: Rational, name: str) -> Rational:
    series = c.series("s2", -1)
    require(set(series) <= {-1}, f"{name} has at most a simple pole at s2 = 0")
    return series.get(-1, ZERO)


def _singular(name: str) -> tuple[str, Sum]:
    """Return the Born channel of a class, and 8 pi s2 R_sing/B as a sum of logarithms.

    The class ii is the term in nf of qqbar. The classes without a Born term have no R_sing.
    """
    channel = "qqbar" if name == "ii" else name
    if channel not in BORN_PARTONS:
        return "qqbar", {}
    logs = ("s2", "mu2", "qT2")
    ring = Ring(" ".join(["Nc", "nf", *logs]))
    log_s2, log_mu2, log_qt2 = (ring[log] for log in logs)
    theory = Theory.su(ring["Nc"], ring["nf"])
    integral = theory.endpoint(channel, log_s2 - log_mu2, log_s2 - (log_mu2 + log_qt2) / 2)
    singular = integral.derivative("s2").coefficients("nf")[1 if name == "ii" else 0]
    terms = singular.collect(logs).items()
    return channel, {str(ring.monomial(logs, n)): c.substitute({}, RING) for n, c in terms}


def _endpoint(name: str, kernel: Kernel, born: dict[str, Tensor]) -> None:
    """s2 (R - R_sing) vanishes at s2 = 0, in the coefficient of each logarithm."""
    channel, singular = _singular(name)
    for finite, residue, b in zip(kernel.finite(), kernel.residue, born[channel], strict=True):
        poles = angles.independent({atom: _pole(c, name) for atom, c in finite.items()})
        difference = [
            *((c.substitute({"s2": 0}), _LIMITS[atom]) for atom, c in poles.items()),
            (_pole(residue, name), {"s2": ONE, "mu2": -ONE}),
            (-b, singular),
        ]
        require(not add(difference), f"the limit s2 -> 0 of {name}")


def check(kernels: dict[str, Kernel], born: dict[str, Tensor]) -> None:
    """Check mirror symmetry, mass dimension and the limit s2 -> 0 of every class."""
    for name, (image, reverses_quarks) in MIRRORS.items():
        _mirror_symmetry(name, kernels[name], kernels[image], reverses_quarks=reverses_quarks)
    for name, kernel in kernels.items():
        _dimension(name, kernel)
        _endpoint(name, kernel, born)
