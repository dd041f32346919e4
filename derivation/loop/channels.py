"""The three Born channels, as crossings of one quark line with a massless recoil."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from derivation import qcd
from derivation.algebra import Rational
from derivation.checks import require
from derivation.helicity import HELICITIES, mirror_sign
from derivation.kinematics import DIMENSIONS, mirror
from derivation.loop.frame import frame, interference
from derivation.loop.quark_line import transverse
from derivation.loop.variables import CF, NC, RING
from derivation.loop.vectors import BOSON, Vector, current

MOMENTA = frame(RING["qT"] ** 2 / RING["u1"])
INVARIANTS = {
    "s": (MOMENTA.p1 @ MOMENTA.p2) * 2,
    "t": (MOMENTA.p2 @ MOMENTA.k) * -2,
    "u": (MOMENTA.p1 @ MOMENTA.k) * -2,
    "m": MOMENTA.q @ MOMENTA.q,  # m^2
}

# The same, as the published formulas define them.
DEFINITIONS = {
    "u2": "qT**2/u1",
    "s": "(mT + u1)*(mT + u2)",
    "t": "-u1*(mT + u2)",
    "u": "-u2*(mT + u1)",
}


def invariant_name(square: Rational) -> str:
    """Return which of the INVARIANTS this is."""
    (name,) = (name for name, value in INVARIANTS.items() if value == square)
    return name


@dataclass(frozen=True)
class Channel:
    """One crossing of the line of quark_line.py.

    `spin` is the sign of J_z of the incoming left-handed quark.
    """

    name: str
    pa: Vector
    pb: Vector
    pg: Vector
    spin: int

    @property
    def annihilates(self) -> bool:
        """Whether both beams are on the quark line."""
        return self.name == "qqbar"

    def vectors(self) -> dict[str, Vector]:
        """Return the vectors of a trace. The gluon has helicity h = +-1, and a gauge term."""
        return {
            "pa": self.pa,
            "pb": self.pb,
            "pg": self.pg,
            "q": MOMENTA.q,
            "n": transverse(self.pa, self.pb, self.spin),
            "e": transverse(self.pa, self.pg, RING["h"]) + self.pg * RING["gauge"],
            "z": BOSON,
        }

    def interference(self, a: Rational, b: Rational) -> list[Rational]:
        """Return the M_i of 2 Re(a b*), for amplitudes without their colour matrix."""
        require(not a.derivative("gauge") and not b.derivative("gauge"), "gluon Ward identity")
        pairs = [
            (current(a.substitute({"h": h})), current(b.substitute({"h": h}))) for h in (1, -1)
        ]
        spinors = (self.pa @ self.pb) * (-2 if self.annihilates else 2)
        beam1, beam2, _ = qcd.BORN_PARTONS[self.name]
        gluon_norm = 2  # -e.e*
        weight = spinors * NC * CF * qcd.average(NC, beam1, beam2) / gluon_norm
        return [part * weight for part in interference(MOMENTA, pairs)]


CHANNELS = (
    Channel("qqbar", MOMENTA.p1, -MOMENTA.p2, MOMENTA.k, -1),
    Channel("qg", MOMENTA.p1, MOMENTA.k, -MOMENTA.p2, -1),
    Channel("gq", MOMENTA.p2, MOMENTA.k, -MOMENTA.p1, 1),
)


def check_kernels(
    what: str,
    kernels: Mapping[str, Sequence[Rational]],
    dimension: int,
    atoms: Mapping[str, str] | None = None,
) -> None:
    """Check the mass dimension and the mirror symmetry of the M_i of all channels.

    `atoms` has those that trade places with the beams.
    """
    for name, image in (("qqbar", "qqbar"), ("qg", "gq")):
        for helicity, value, other in zip(HELICITIES, kernels[name], kernels[image], strict=True):
            label = f"{what} {name} {helicity}"
            require(not value or value.dimension(DIMENSIONS) == dimension, f"dimension of {label}")
            sign = mirror_sign(helicity, reverses_quarks=name == "qqbar")
            require(mirror(value, atoms) * sign == other, f"mirror symmetry of {label}")
