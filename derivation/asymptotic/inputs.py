"""What the asymptotic term is built from, in MS-bar and in powers of alpha_s/(2 pi).

A1, A2, B1, B2 and C1 are those of Collins, Soper and Sterman, with B2 from Davies and Stirling.
The two-loop splitting functions are those of Curci, Furmanski and Petronzio.
"""

from fractions import Fraction as F

from derivation.asymptotic.distributions import (
    RING,
    Distribution,
    convolve,
    lw,
    lz,
    moment,
    w,
    z,
    zeta2,
)
from derivation.checks import require
from derivation.qcd import Parton, Theory

S2, zeta3, CF, CA, TR, nf = RING.variables("S2 zeta3 CF CA TR nf")
_QCD = Theory(CA, CF, TR, nf)

# How a quark or antiquark arises: from itself (same), from its own antiparticle (anti), from each
# quark and antiquark, those two included (sea), and from the gluon.
Operator = dict[str, Distribution]

BETA0 = _QCD.beta0
A1 = 2 * CF
A2 = 2 * CF * (CA * (F(67, 18) - zeta2) - 10 * TR * nf / 9)
B1 = -3 * CF
B2 = CF * (
    CF * (6 * zeta2 - F(3, 4) - 12 * zeta3)
    + CA * (22 * zeta2 / 3 - F(193, 12) + 6 * zeta3)
    + TR * nf * (F(17, 3) - 8 * zeta2 / 3)
)
CONSTANTS = {"beta0": BETA0, "A1": A1, "A2": A2, "B1": B1, "B2": B2}

C1: Operator = {
    "same": Distribution.of(CF * (1 - z), CF * (3 * zeta2 - 4)),
    "gluon": Distribution.of(2 * TR * z * (1 - z)),
}


def _one_loop(daughter: Parton, parent: Parton) -> Distribution:
    delta = _QCD.splitting_delta(parent) if daughter == parent else RING.number(0)
    return Distribution.of(_QCD.splitting(daughter, parent, z, w), delta)


P0: Operator = {"same": _one_loop("q", "q"), "gluon": _one_loop("q", "g")}
_GLUON_FROM_QUARK, _GLUON_FROM_GLUON = _one_loop("g", "q"), _one_loop("g", "g")

# The one-loop functions without their colour factors, which recur at two loops.
_QQ = _QCD.splitting("q", "q", z, w) / CF
_QG = _QCD.splitting("q", "g", z, w) / TR


def _two_loop_same() -> Distribution:
    abelian = (
        -(2 * lw + F(3, 2)) * lz * _QQ - (3 + 7 * z) * lz / 2 - (1 + z) * lz**2 / 2 - 5 * (1 - z)
    )
    gluonic = (lz**2 / 2 + 11 * lz / 6 + F(67, 18) - zeta2) * _QQ + (1 + z) * lz + 20 * (1 - z) / 3
    fermionic = -(2 * lz / 3 + F(10, 9)) * _QQ - 4 * (1 - z) / 3
    delta = (
        CF * (F(3, 8) - 3 * zeta2 + 6 * zeta3)
        + CA * (F(17, 24) + 11 * zeta2 / 3 - 3 * zeta3)
        - TR * nf * (F(1, 6) + 4 * zeta2 / 3)
    )
    return Distribution.of(CF * (CF * abelian + CA * gluonic + TR * nf * fermionic), CF * delta)


def _two_loop_anti() -> Distribution:
    shape = 2 * (2 / (1 + z) - 1 + z) * S2 + 2 * (1 + z) * lz + 4 * (1 - z)
    return Distribution(CF * (CF - CA / 2) * shape)


def _two_loop_sea() -> Distribution:
    rational = 20 / (9 * z) - 2 + 6 * z - 56 * z**2 / 9
    return Distribution(CF * TR * (rational + (1 + 5 * z + 8 * z**2 / 3) * lz - (1 + z) * lz**2))


def _two_loop_gluon() -> Distribution:
    ratio = lw - lz
    abelian = (4 - 9 * z - (1 - 4 * z) * lz - (1 - 2 * z) * lz**2 + 4 * lw) + (
        2 * ratio**2 - 4 * ratio - 4 * zeta2 + 10
    ) * _QG
    gluonic = (
        (182 + 14 * z + 40 / z) / 9
        + (136 * z - 38) * lz / 3
        - 4 * lw
        - (2 + 8 * z) * lz**2
        + 2 * (z**2 + (1 + z) ** 2) * S2
        + (44 * lz / 3 - lz**2 - 2 * lw**2 + 4 * lw + 2 * zeta2 - F(218, 9)) * _QG
    )
    return Distribution(TR * (CF * abelian + CA * gluonic) / 2)


P1: Operator = {
    "same": _two_loop_same(),
    "anti": _two_loop_anti(),
    "sea": _two_loop_sea(),
    "gluon": _two_loop_gluon(),
}


def _after_splitting(last: Operator) -> Operator:
    """Return the operator that applies the one-loop splitting matrix, and then `last`."""
    return {
        "same": convolve(last["same"], P0["same"]),
        "sea": convolve(last["gluon"], _GLUON_FROM_QUARK),
        "gluon": convolve(last["same"], P0["gluon"]) + convolve(last["gluon"], _GLUON_FROM_GLUON),
    }


def operators() -> dict[str, Operator]:
    """Return every operator that acts on one beam, under its name in expansion.TERMS."""
    return {
        "P0": P0,
        "C1": C1,
        "P1": P1,
        "P0P0": _after_splitting(P0),
        "C1P0": _after_splitting(C1),
    }


def check() -> None:
    """Stop unless the one-loop sum rules hold, and A and B agree with the splitting functions."""
    require(not moment(P0["same"], 1), "conservation of quark number")
    require(not moment(P0["same"] + _GLUON_FROM_QUARK, 2), "momentum of a quark")
    require(not moment(P0["gluon"].scaled(2 * nf) + _GLUON_FROM_GLUON, 2), "momentum of a gluon")
    require(P0["same"].plus0 == A1 and P1["same"].plus0 == A2, "A is the cusp anomalous dimension")
    require(-2 * P0["same"].delta == B1, "B1 is the endpoint of the splitting function")
    require(
        -2 * P1["same"].delta + BETA0 * (CF * zeta2 + C1["same"].delta) == B2,
        "B2 follows from the two-loop endpoint and the virtual correction",
    )
