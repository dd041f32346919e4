"""How the variables of p1 + p2 -> q + K behave under a change of units and a swap of the beams.

formulas/README.md defines the variables.
"""

from collections.abc import Mapping

from derivation.algebra import Rational

# Mass dimensions, for Rational.dimension.
DIMENSIONS = {
    **dict.fromkeys(("mT", "u1", "u2", "m", "qT"), 1),
    **dict.fromkeys(("t", "u", "m2", "s2"), 2),
}


def swaps(*pairs: str) -> dict[str, str]:
    """Return the map that exchanges the two names of each pair, as in `swaps("t u", "u1 u2")`."""
    return {a: b for pair in map(str.split, pairs) for a, b in (pair, pair[::-1])}


def mirror(value: Rational, atoms: Mapping[str, str] | None = None) -> Rational:
    """Swap the beams. `atoms` has the further variables that trade places with them."""
    images = {**swaps("t u", "u1 u2"), **(atoms or {})}
    ring = value.ring
    return value.substitute({a: ring[b] for a, b in images.items() if a in ring.names})
