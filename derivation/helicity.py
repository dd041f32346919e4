"""The helicity projectors, and the signs of the M_i under a swap of the beams.

The partonic tensor H(mu, nu) = J(mu) J(nu)* is first contracted with nine covariant structures,
which gives short rational functions of s, t, u and m2. The M_i are linear in those.

The conventions are FORM's: Tr(g5_ a b c d) = 4 e_(a, b, c, d), so that e_(t, x, y, z) = i, and
g7_/2 projects on left-handed fields. The current must be conserved.
"""

from collections.abc import Sequence
from typing import TypeVar

from derivation.algebra import Rational
from derivation.graph import Value

HELICITIES = ("UL", "0", "1", "2", "3", "4", "5", "6", "7")
T_EVEN = 6  # the number of T-even helicities, and of T-even structures; both come first

# The first six contractions are real. The last three are imaginary, and `project` takes their
# imaginary parts.
STRUCTURES = {
    "g": "d_(mu,nu)",
    "p11": "p1(mu)*p1(nu)",
    "p22": "p2(mu)*p2(nu)",
    "p12": "(p1(mu)*p2(nu)+p2(mu)*p1(nu))/2",
    "e1": "e_(mu,nu,p1,q)",
    "e2": "e_(mu,nu,p2,q)",
    "n1": "(p1(mu)*e_(p1,p2,q,nu)+p1(nu)*e_(p1,p2,q,mu))",
    "n2": "(p2(mu)*e_(p1,p2,q,nu)+p2(nu)*e_(p1,p2,q,mu))",
    "a12": "(p1(mu)*p2(nu)-p2(mu)*p1(nu))",
}


def mirror_sign(helicity: str, *, reverses_quarks: bool) -> int:
    """Return the sign of M_i under a swap of the beams, as dyh_class_mirror has it in C.

    Where quark and antiquark trade places, the swap also reverses the helicity of their line.
    """
    odd_in_beams, odd_in_quarks = helicity in ("1", "4", "5", "7"), helicity in ("3", "4", "5", "6")
    return -1 if odd_in_beams != (reverses_quarks and odd_in_quarks) else 1


Quantity = TypeVar("Quantity", Rational, Value)  # an exact function, or a node of a C program


def project(
    structures: Sequence[Quantity], m: Quantity, qt: Quantity, plus: Quantity, minus: Quantity
) -> list[Quantity]:
    """Return the M_i for a left-handed lepton line, from the first six or all nine STRUCTURES.

    `plus` = mT + u1 and `minus` = mT + u2 are twice the energies of the partons.

    In the boson's rest frame write H_jk = S_jk + i eps_jkl A_l. With the fermion along n the
    squared amplitude is m^2 (tr S - n.S.n + 2 A.n), and the beams point along
    p1 = plus (-r, 0, 1)/2 and p2 = minus (-r, 0, -1)/2 with r = qT/m.
    """
    g, p11, p22, p12, e1, e2 = structures[:T_EVEN]
    m2, r, s = m * m, qt / m, plus * minus
    h11, h22, h12 = p11 / (plus * plus), p22 / (minus * minus), p12 / s
    szz = h11 + h22 - h12 * 2
    sxx = (h11 + h22 + h12 * 2) / (r * r)
    parts = [
        g * m2 / -2,
        szz * m2,
        (h11 - h22) * (m2 / r),
        (sxx * 2 + szz + g) * m2 * -1,
        (e1 / plus + e2 / minus) * (m / r) * -1,
        (e1 / plus - e2 / minus) * m,
    ]
    if len(structures) > T_EVEN:
        n1, n2, a12 = structures[T_EVEN:]
        scale = m2 / (s * qt)
        parts += [
            (n1 / plus + n2 / minus) * (scale / r),
            (n2 / minus - n1 / plus) * scale,
            a12 * (scale * m) * -2,
        ]
    # The squared amplitude is 3/4 of the sum of M_i h_i.
    return [part * 4 / 3 for part in parts]
