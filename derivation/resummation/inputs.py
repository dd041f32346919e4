"""What N3LL and NNLO need beyond the asymptotic term, in MS-bar and in powers of alpha_s/(2 pi).

None of it is derived here. Each result is taken from the paper that is named beside it.
"""

from derivation.algebra import Rational
from derivation.asymptotic import inputs as asymptotic
from derivation.asymptotic.distributions import RING, Distribution, lw, lz, w, z, zeta2
from derivation.asymptotic.inputs import CA, CF, TR, Operator, nf, zeta3
from derivation.checks import require

zeta5, lp, Li2w, Li2m, Li3z, Li3w, Li3m, Li3r = RING.variables(
    "zeta5 lp Li2w Li2m Li3z Li3w Li3m Li3r"
)
zeta4, zeta6 = 2 * zeta2**2 / 5, 8 * zeta2**3 / 35
_ONE = RING.number(1)
_N = TR * nf


def _sum(denominator: int, *terms: Rational | int) -> Rational:
    """Return a sum over a common denominator."""
    return RING.sum(_ONE * term for term in terms) / denominator


# The beta function: van Ritbergen, Vermaseren and Larin, hep-ph/9701390. beta3 is for SU(3).
_BETA = {
    "beta1": (34 * CA**2 - (20 * CA + 12 * CF) * _N) / 3,
    "beta2": _sum(
        54,
        2857 * CA**3,
        (108 * CF**2 - 1230 * CF * CA - 2830 * CA**2) * _N,
        (264 * CF + 316 * CA) * _N**2,
    ),
    "beta3": (149753 + 21384 * zeta3) / 6
    - (1078361 + 39048 * zeta3) * nf / 162
    + (50065 + 12944 * zeta3) * nf**2 / 162
    + 1093 * nf**3 / 729,
}


def _three_loop_cusp() -> Rational:
    """Moch, Vermaseren and Vogt, hep-ph/0403192."""
    return CF * _sum(
        2,
        CA**2 * _sum(18, 735, -536 * zeta2, 132 * zeta3, 396 * zeta4),
        CA * _N * _sum(27, -418, 240 * zeta2, -504 * zeta3),
        CF * _N * _sum(3, -55, 48 * zeta3),
        -16 * _N**2 / 27,
    )


def _four_loop_cusp() -> Rational:
    """Henn, Korchemsky and Mistlberger, arXiv:1911.10174. The quartic Casimirs are SU(3)'s."""
    z23, z33 = zeta2 * zeta3, zeta3**2
    planar = _sum(81, 84278, -88400 * zeta2, 62832 * zeta3) + 1804 * zeta4 - 16 * z33
    planar -= _sum(9, 1056 * z23, 3608 * zeta5, 7512 * zeta6)
    quartic = _sum(3, 128 * zeta3, 3520 * zeta5) - 128 * zeta2 - 384 * z33 - 992 * zeta6
    abelian = _sum(9, 572, 1776 * zeta3) - 320 * zeta5
    mixed = _sum(81, -34066, 11880 * zeta2, 33408 * zeta3) - 176 * zeta4 - 128 * z23 + 160 * zeta5
    gluonic = _sum(81, -24137, 20320 * zeta2, -69312 * zeta3)
    gluonic += _sum(9, -528 * zeta4, 1344 * z23, 2096 * zeta5)
    one_flavour = CF * (CF**2 * abelian + CF * CA * mixed + CA**2 * gluonic)
    one_flavour += 5 * _sum(3, 768 * zeta2, -256 * zeta3, -1280 * zeta5) / 36
    two_flavours = CF**2 * (_sum(81, 2392, -5760 * zeta3) + 32 * zeta4)
    two_flavours += CF * CA * _sum(81, 923, -608 * zeta2, 6720 * zeta3, -3024 * zeta4)
    three_flavours = CF * _sum(81, 192 * zeta3, -32)
    no_flavour = CF * CA**3 * planar + 5 * quartic / 2
    return (no_flavour + nf * (one_flavour + nf * (two_flavours + nf * three_flavours))) / 16


def _noncusp() -> dict[str, Rational]:
    """Becher, Neubert and Pecjak, hep-ph/0607228."""
    z23 = zeta2 * zeta3
    two = CF * (24 * zeta2 - 3 - 48 * zeta3) + CA * (52 * zeta3 - 22 * zeta2 - _sum(27, 961))
    two += _N * (_sum(27, 260) + 8 * zeta2)
    three = (
        CF**2 * (-29 - 36 * zeta2 - 136 * zeta3 - 288 * zeta4 + 64 * z23 + 480 * zeta5),
        CF * CA * _sum(6, -453, 1640 * zeta2, -3376 * zeta3, 1976 * zeta4),
        CF * CA * (-32 * z23 - 240 * zeta5),
        CA**2 * (_sum(1458, -139345) + _sum(81, -14326 * zeta2, 63468 * zeta3)),
        CA**2 * (-166 * zeta4 - 176 * z23 / 3 - 272 * zeta5),
        CF * _N * _sum(27, 5906, -936 * zeta2, 3072 * zeta3, -5040 * zeta4),
        CA * _N * (_sum(729, -34636, 93384 * zeta2, -104112 * zeta3) + 88 * zeta4),
        _N**2 * _sum(729, 19336, -12960 * zeta2, -1728 * zeta3),
    )
    return {"V1": -3 * CF, "V2": CF * two / 4, "V3": CF * _sum(8, *three)}


def _collins_soper() -> dict[str, Rational]:
    """Li and Zhu, arXiv:1604.01404."""
    three = (
        CA**2 * _sum(729, -297029, 57528 * zeta2, 332856 * zeta3),
        CA**2 * (_sum(3, 154 * zeta4, -176 * zeta2 * zeta3) - 192 * zeta5),
        CA * nf * _sum(729, 62626, -7416 * zeta2, -24408 * zeta3, 4860 * zeta4),
        CF * nf * (_sum(27, 1711, -912 * zeta3) - 16 * zeta4),
        -(nf**2) * _sum(729, 1856, 2592 * zeta3),
    )
    return {"K2": CF * _sum(27, CA * (189 * zeta3 - 202), 56 * _N), "K3": CF * _sum(8, *three)}


# The time-like hard function at mu = m: Becher, Neubert and Xu, arXiv:0710.0680.
_HARD = {
    "H1": CF * (7 * zeta2 - 8),
    "H2": CF**2 * _sum(16, 511, -664 * zeta2, -240 * zeta3, 804 * zeta4)
    + CF * CA * (_sum(1296, -51157, 38196 * zeta2, 22536 * zeta3) - 4 * zeta4)
    + CF * _N * _sum(324, 4085, -3276 * zeta2, 72 * zeta3),
}

_CUSP = {
    "G1": asymptotic.A1,
    "G2": asymptotic.A2,
    "G3": _three_loop_cusp(),
    "G4": _four_loop_cusp(),
}
CONSTANTS = _BETA | _CUSP | _noncusp() | _collins_soper() | _HARD
ALL_CONSTANTS = asymptotic.CONSTANTS | CONSTANTS

# The singlet axial form factor for a heavy top is AXIAL_LOG ln(-m^2/mt^2 - i0) + AXIAL_CONSTANT:
# Chen, Czakon and Niggetiedt, arXiv:2109.01917; Duhr and Mistlberger, arXiv:2111.10379.
AXIAL_LOG = 3 * CF * TR
AXIAL_CONSTANT = CF * TR * (4 * zeta2 - 21) / 2

# The two-loop coefficient function, in the scheme of Collins, Soper and Sterman: Catani, Cieri,
# de Florian, Ferrera and Grazzini, arXiv:1209.0158; Gehrmann, Luebbert and Yang, arXiv:1403.6451.
# The polylogarithms are of z, w, m = -z and r = z/(1 + z), and lp = ln(1 + z).
_TW = Li3w - lw * Li2w
_TZ = Li3z - zeta3
_TM = Li3m - 2 * Li3r - lz * Li2m + lp * lz**2 / 2 - lp**2 * lz + lp**3 / 3 - zeta2 * lp
_UZ = lz * (Li2w - zeta2)


def _same() -> Distribution:
    pole = (1 + z**2) / w
    abelian = _TW - 5 * _TZ - 3 * _UZ + lw * lz * (lw - 5 * lz) / 2 + 3 * lz**2 / 8 + 2 * lz
    abelian = pole * abelian + (1 + z) * lz**3 / 12 + (3 + 7 * z) * lz**2 / 8
    abelian += ((1 - 12 * z) * lz - z * lw + w * (4 * Li2w - 2 * lw * lz + 6 * zeta2 - 19)) / 2
    gluonic = -_TW + 2 * _TZ + _UZ + lw * lz**2 - lz**3 / 12 - 11 * lz**2 / 24 - 19 * lz / 9
    gluonic = pole * gluonic + ((1 + 5 * z) * lz - z * lz**2 + z * lw) / 2
    gluonic += w * (_sum(6, 22, -3 * zeta2) - Li2w)
    fermionic = pole * (lz**2 / 6 + 5 * lz / 9) - w / 3
    delta = (
        CF * _sum(32, 255, -152 * zeta2, -240 * zeta3, 184 * zeta4)
        + CA * _sum(288, -4605, 3440 * zeta2, 1888 * zeta3, -216 * zeta4)
        + _N * _sum(72, 381, -304 * zeta2, 64 * zeta3)
    )
    soft = CONSTANTS["K2"]
    regular = CF * (CF * abelian + CA * gluonic + _N * fermionic) - (1 + z) * soft / 2
    return Distribution(regular, plus0=soft, delta=CF * delta)


def _anti() -> Distribution:
    shape = (1 + z**2) / (1 + z) * (lz**3 / 12 - lw * lz**2 - _UZ - _TM - 2 * Li3z - zeta3 / 2)
    shape += (1 + z) * (Li2m + lp * lz + zeta2 / 2) + w * Li2w - (15 * w + (3 + 11 * z) * lz) / 4
    return Distribution(CF * (CA - 2 * CF) * shape)


def _sea() -> Distribution:
    logs = (1 + z) * lz**3 / 6 - (3 + 3 * z + 8 * z**2) * lz**2 / 12
    logs += (21 - 30 * z + 32 * z**2) * lz / 9
    rest = w * (172 - 143 * z + 136 * z**2 - 36 * (2 - z + 2 * z**2) * Li2w) / (54 * z)
    return Distribution(CF * TR * (logs + rest))


def _gluon() -> Distribution:
    splitting = z**2 + w**2
    common = splitting * (_TW + lw**3 / 6) - z * w * lw**2 + z * (3 - 4 * z) * lw / 2
    abelian = (
        splitting * (8 * zeta3 - Li3z - _UZ - lz**3 / 6 + lw * lz * (lw - lz) / 2)
        + (1 - 2 * z) * lz**3 / 12
        + (1 + 12 * z - 8 * z**2) * lz**2 / 8
        + (8 + 15 * z - 8 * z**2) * lz / 4
        + 2 * z * w * (2 * zeta2 - lw * lz)
        - (13 - 43 * z + 40 * z**2) / 4
    )
    gluonic = (
        (z**2 + (1 + z) ** 2) * _TM
        - splitting * zeta3
        + 2 * z * (4 * Li3z + 2 * _UZ + 2 * lw * lz**2 + zeta3 + zeta2)
        + 2 * z * (1 + z) * (Li2m + lp * lz)
        - 2 * w * (2 - z + 11 * z**2) * Li2w / (3 * z)
        + (1 + 2 * z) * lz**3 / 6
        - (3 - 12 * z + 44 * z**2) * lz**2 / 12
        + (21 - 30 * z + 68 * z**2) * lz / 9
        + (172 - 315 * z + 387 * z**2 - 298 * z**3) / (54 * z)
    )
    return Distribution(TR * (CF * (abelian - common) + CA * (gluonic + common)))


C2: Operator = {"same": _same(), "anti": _anti(), "sea": _sea(), "gluon": _gluon()}


def check() -> None:
    """Stop unless C2 has the relations that the lower orders demand of it."""

    def residue(source: str) -> Rational:
        at_zero: dict[str, Rational | int] = {
            "z": 0,
            "w": 1,
            "lw": 0,
            "lp": 0,
            "Li2m": 0,
            "Li2w": zeta2,
        }
        return (z * C2[source].regular).substitute(at_zero)

    require(CA * residue("sea") == CF * residue("gluon"), "Casimir scaling of C2 at small z")
    pole = C2["same"].regular.coefficients("w")[-1]
    at_one: dict[str, Rational | int] = {"z": 1, "lz": 0, "Li2w": 0, "Li3w": 0, "Li3z": zeta3}
    require(not pole.substitute(at_one), "the regular part of C2 has no pole at z = 1")
