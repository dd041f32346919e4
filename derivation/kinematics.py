"""The invariants of p1 + p2 -> q + K, with q^2 = m2 and K^2 = s2."""

from derivation.algebra import Rational, Ring

# Mass dimensions, for Rational.dimension.
DIMENSIONS = {
    **dict.fromkeys(("mT", "u1", "u2", "m", "qT"), 1),
    **dict.fromkeys(("s", "t", "u", "m2", "s2", "qT2"), 2),
}


def invariants(ring: Ring) -> dict[str, Rational]:
    """Express the invariants through mT, u1, u2 and qT2, the variables of src/kernels/real.h.

    Where the boson has no rapidity, p1 = (mT + u1)(1, 0, 0, 1)/2, p2 = (mT + u2)(1, 0, 0, -1)/2
    and q = (mT, qT, 0, 0).
    """
    mt, u1, u2, qt2 = ring.variables("mT u1 u2 qT2")
    return {
        "s": (mt + u1) * (mt + u2),
        "t": -(qt2 + mt * u1),
        "u": -(qt2 + mt * u2),
        "m2": mt**2 - qt2,
        "s2": u1 * u2 - qt2,
    }


def mirror(value: Rational) -> Rational:
    """Swap the beams."""
    ring = value.ring
    pairs = [pair for pair in (("t", "u"), ("u1", "u2")) if pair[0] in ring.names]
    return value.substitute({a: ring[b] for pair in pairs for a, b in (pair, pair[::-1])})
