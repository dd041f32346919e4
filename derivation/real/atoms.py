"""The transcendental functions of the real emission, and sums of them.

The atoms are six logarithms and the multipoles G_l and H_l. formulas/README.md describes them.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from derivation.algebra import Rational
from derivation.kinematics import swaps
from derivation.real.variables import D1, D2, GRAM, RING, a1, a2, m2, s, s2, t, u

# {atom: coefficient}. The atom "1" holds the rational part, and POLE stands for -ln(delta).
Sum = dict[str, Rational]
POLE = "pole"

# The atoms that are logarithms, and their arguments.
LOGARITHMS = {
    "Ls": a1 * a2 / (s * s2),
    "Lq": a1 * a2 / GRAM,
    "Lt": s * t**2 / (m2 * a2**2),
    "Lu": s * u**2 / (m2 * a1**2),
    "L1": D1**2 / (m2 * s * a1**2),
    "L2": D2**2 / (m2 * s * a2**2),
}
HIGHEST_MULTIPOLE = 4

# The atoms that trade places with the beams.
MIRRORED_ATOMS = swaps("Lt Lu", "L1 L2")


def multipole_name(power: int, order: int) -> str:
    """The atom <P_order(c) / D^power> / (lambda/2)^order, with D = (D_SUM + lambda c)/2."""
    return f"{'GH'[power - 1]}{order}"


def multipole_indices(atom: str) -> tuple[int, ...]:
    """Return the power and order of a multipole, and nothing for another atom."""
    return ("GH".index(atom[0]) + 1, int(atom[1:])) if atom[0] in "GH" else ()


def add(terms: Iterable[tuple[Rational | int, Mapping[str, Rational]]]) -> Sum:
    """Return a linear combination of sums."""
    parts = defaultdict(list)
    for weight, term in terms:
        for atom, coefficient in term.items():
            parts[atom].append(weight * coefficient)
    total = {atom: RING.sum(parts[atom]) for atom in sorted(parts)}
    return {atom: coefficient for atom, coefficient in total.items() if coefficient}
