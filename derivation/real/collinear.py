"""The initial-state collinear terms of each class: splitting functions times Born terms."""

from typing import NamedTuple

from derivation.qcd import BORN_PARTONS, Parton
from derivation.real.tensors import STRUCTURES, Tensor
from derivation.real.variables import QCD, a1, a2, m2, s2, t, u


class _Source(NamedTuple):
    """The parton `parent` of a beam splits, and its daughter enters a Born channel."""

    beam: int
    parent: Parton
    channel: str
    antiquark: bool = False  # the antiquark of a left-handed field, in the place of the quark


# The other classes have no collinear pole.
_SOURCES = {
    "qqbar": [_Source(1, "q", "qqbar"), _Source(2, "q", "qqbar")],
    "qg": [_Source(1, "q", "qg"), _Source(2, "g", "qg"), _Source(2, "g", "qqbar")],
    "gq": [_Source(2, "q", "gq"), _Source(1, "g", "gq"), _Source(1, "g", "qqbar", antiquark=True)],
    "gg": [
        _Source(1, "g", "qg"),
        _Source(1, "g", "qg", antiquark=True),
        _Source(2, "g", "gq"),
        _Source(2, "g", "gq", antiquark=True),
    ],
    "11": [_Source(2, "q", "qg")],
    "22": [_Source(1, "q", "gq")],
}


def terms(name: str, born: dict[str, Tensor]) -> tuple[list[Tensor], list[Tensor]]:
    """Return the terms of c1 + c2, and those for the order epsilon of the splitting."""
    residue: list[Tensor] = []
    epsilon: list[Tensor] = []
    for beam, parent, channel, antiquark in _SOURCES.get(name, []):
        a, key, invariant = (a1, "t", t) if beam == 1 else (a2, "u", u)
        z, daughter = 1 - s2 / a, BORN_PARTONS[channel][beam - 1]
        # The Born term has z p in place of p, and the structures still have p.
        reduced = [
            part.substitute({key: m2 - z * (m2 - invariant)})
            * (structure.parity if antiquark else 1)
            / z ** structure.powers[beam - 1]
            for part, structure in zip(born[channel], STRUCTURES, strict=True)
        ]
        for target, splitting in (
            (residue, QCD.splitting(daughter, parent, z, 1 - z)),
            (epsilon, QCD.splitting_epsilon(daughter, parent, z)),
        ):
            target.append([2 * splitting / (z * a) * part for part in reduced])
    return residue, epsilon
