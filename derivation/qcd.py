"""The facts of QCD that the stages share: colour factors, splitting, jet and soft constants."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from derivation.algebra import Rational

# The closed forms keep both as symbols. The C programs have these values.
COLOURS, FLAVOURS = 3, 5

Parton = Literal["q", "g"]  # "q" is a quark or an antiquark


class Partons(NamedTuple):
    """The partons of a Born channel."""

    beam1: Parton
    beam2: Parton
    recoil: Parton


BORN_PARTONS = {
    "qqbar": Partons("q", "q", "g"),
    "qg": Partons("q", "g", "q"),
    "gq": Partons("g", "q", "q"),
}


def average(nc: Rational, beam1: Parton, beam2: Parton) -> Rational:
    """Return one over the number of spin and colour states of two incoming partons."""
    states = {"q": 2 * nc, "g": 2 * (nc**2 - 1)}
    return 1 / (states[beam1] * states[beam2])


@dataclass(frozen=True)
class Theory:
    """The colour factors and the number of flavours, in the ring of one stage.

    Splitting functions are in units of alpha_s/(2 pi).
    """

    CA: Rational
    CF: Rational
    TR: Rational
    nf: Rational

    @staticmethod
    def su(nc: Rational, nf: Rational) -> Theory:
        """Return the theory whose gauge group is SU(nc)."""
        return Theory(nc, (nc**2 - 1) / (2 * nc), nc.ring.number(Fraction(1, 2)), nf)

    @property
    def beta0(self) -> Rational:
        """The first coefficient of the beta function."""
        return 11 * self.CA / 3 - 4 * self.TR * self.nf / 3

    def casimir(self, parton: Parton) -> Rational:
        """Return the squared colour charge."""
        return self.CF if parton == "q" else self.CA

    def splitting(self, daughter: Parton, parent: Parton, z: Rational, w: Rational) -> Rational:
        """Return the one-loop splitting function at z < 1. Its pole is written in w = 1 - z."""
        return {
            "qq": self.CF * (2 / w - 1 - z),
            "gq": self.CF * (1 + (1 - z) ** 2) / z,
            "qg": self.TR * (z**2 + (1 - z) ** 2),
            "gg": 2 * self.CA * (1 / w + 1 / z - 2 + z * (1 - z)),
        }[daughter + parent]

    def splitting_epsilon(self, daughter: Parton, parent: Parton, z: Rational) -> Rational:
        """Return its term of order epsilon in 4 - 2 epsilon dimensions."""
        return {
            "qq": -self.CF * (1 - z),
            "gq": -self.CF * z,
            "qg": -2 * self.TR * z * (1 - z),
            "gg": z.ring.number(0),
        }[daughter + parent]

    def splitting_delta(self, parton: Parton) -> Rational:
        """Return the coefficient of delta(1 - z) in the splitting of a parton into itself."""
        return 3 * self.CF / 2 if parton == "q" else self.beta0 / 2

    def endpoint(self, channel: str, log_jet: Rational, log_soft: Rational) -> Rational:
        """Return the logarithms in the integral of 8 pi R/B up to a small s2 = A.

        They are those of the one-loop jet and soft functions, with log_jet = ln(A/muF^2) and
        log_soft = ln(A/(muF qT)). Their derivative with respect to A is 8 pi R_sing/B.
        """
        recoil = BORN_PARTONS[channel].recoil
        jet = 2 * self.casimir(recoil) * log_jet**2 - 2 * self.splitting_delta(recoil) * log_jet
        return jet + 8 * self._soft_charge(channel) * log_soft**2

    def endpoint_constant(self, channel: str, pi2: Rational) -> Rational:
        """Return the rest of that integral, given pi^2."""
        if BORN_PARTONS[channel].recoil == "q":
            jet = self.CF * (7 - pi2)
        else:
            jet = self.CA * (Fraction(67, 9) - pi2) - 20 * self.TR * self.nf / 9
        return jet - self._soft_charge(channel) * pi2 / 3

    def _soft_charge(self, channel: str) -> Rational:
        """Return the colour factor of the dipole between the beams."""
        beam1, beam2, recoil = map(self.casimir, BORN_PARTONS[channel])
        return (beam1 + beam2 - recoil) / 2
