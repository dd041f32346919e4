"""The initial-state collinear terms of each class, and the limit of its kernel as s2 -> 0."""

from collections.abc import Callable

from derivation.algebra import Rational
from derivation.real.trees import Tensor
from derivation.real.variables import CA, CF, TR, ZERO, a1, a2, m2, s2, t, u

# The splitting function in four dimensions and its term of order epsilon, by (daughter, parent).
_SPLITTING: dict[str, Callable[[Rational], tuple[Rational, Rational]]] = {
    "qq": lambda z: (CF * (1 + z**2) / (1 - z), -CF * (1 - z)),
    "gq": lambda z: (CF * (1 + (1 - z) ** 2) / z, -CF * z),
    "qg": lambda z: (TR * (z**2 + (1 - z) ** 2), -2 * TR * z * (1 - z)),
    "gg": lambda z: (2 * CA * (z / (1 - z) + (1 - z) / z + z * (1 - z)), ZERO),
}

# (beam, splitting, Born channel). "C" marks the Born term of the antiquark of a left-handed field,
# which is right-handed.
_SOURCES = {
    "qqbar": [(1, "qq", "qqbar"), (2, "qq", "qqbar")],
    "qg": [(1, "qq", "qg"), (2, "gg", "qg"), (2, "qg", "qqbar")],
    "gq": [(2, "qq", "gq"), (1, "gg", "gq"), (1, "qg", "Cqqbar")],
    "gg": [(1, "qg", "qg"), (1, "qg", "Cqg"), (2, "qg", "gq"), (2, "qg", "Cgq")],
    "11": [(2, "gq", "qg")],
    "22": [(1, "gq", "gq")],
}

# The powers of p1 and of p2 in each structure, and its sign when the quarks change helicity.
_POWERS = {1: (0, 2, 0, 1, 1, 0), 2: (0, 0, 2, 1, 0, 1)}
PARITY = (1, 1, 1, 1, -1, -1)


def terms(name: str, born: dict[str, Tensor]) -> tuple[list[Tensor], list[Tensor]]:
    """Return the terms of c1 + c2, and those for the order epsilon of the splitting."""
    residue: list[Tensor] = []
    epsilon: list[Tensor] = []
    for beam, splitting, channel in _SOURCES.get(name, []):
        a, key, invariant = (a1, "t", t) if beam == 1 else (a2, "u", u)
        z = 1 - s2 / a
        signs = PARITY if channel[0] == "C" else (1,) * len(PARITY)
        # The Born term has z p in place of p, and the structures still have p.
        reduced = [
            part.substitute({key: m2 - z * (m2 - invariant)}) * sign / z**power
            for part, sign, power in zip(
                born[channel.lstrip("C")], signs, _POWERS[beam], strict=True
            )
        ]
        for target, kernel in zip((residue, epsilon), _SPLITTING[splitting](z), strict=True):
            target.append([2 * kernel / (z * a) * part for part in reduced])
    return residue, epsilon
