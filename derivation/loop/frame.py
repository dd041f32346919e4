"""The momenta in the frame where the boson has no rapidity, and the M_i of currents in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from derivation import form
from derivation.algebra import Rational
from derivation.checks import require
from derivation.helicity import STRUCTURES, T_EVEN, project
from derivation.loop.variables import RING, ZERO
from derivation.loop.vectors import Scalar, T, Vector, X, Z


@dataclass(frozen=True)
class Frame:
    """The momenta of p1 + p2 -> q + k."""

    p1: Vector
    p2: Vector
    q: Vector
    k: Vector


def frame(u2: Rational) -> Frame:
    """Return the momenta. The recoil is massless for u2 = qT^2/u1."""
    mt, u1, qt = RING.variables("mT u1 qT")
    p1, p2, q = (T + Z) * ((mt + u1) / 2), (T - Z) * ((mt + u2) / 2), T * mt + X * qt
    return Frame(p1, p2, q, p1 + p2 - q)


@cache
def _structures() -> list[Scalar]:
    lines = [f"Local {name} = a(mu)*b(nu)*{text};" for name, text in STRUCTURES.items()]
    texts = form.run("\n".join(["Vectors a, b, p1, p2, q;", "Indices mu, nu;", *lines]))
    return [Scalar(texts[name]) for name in STRUCTURES]


def interference(momenta: Frame, pairs: Iterable[tuple[Vector, Vector]]) -> list[Rational]:
    """Return the nine M_i of the tensor a b* + b a*, summed over pairs of conserved currents."""
    fixed = {"p1": momenta.p1, "p2": momenta.p2, "q": momenta.q}
    arguments = []
    for a, b in pairs:
        require(not a @ momenta.q and not b @ momenta.q, "Ward identity of the boson")
        arguments += [{**fixed, "a": a, "b": b.conjugate()}, {**fixed, "a": b, "b": a.conjugate()}]
    parts = []
    for index, structure in enumerate(_structures()):
        power = int(index >= T_EVEN)  # of I: the T-odd contractions are imaginary
        by_power = RING.sum(map(structure.at, arguments)).coefficients("I")
        require(set(by_power) <= {power}, "the partonic tensor is Hermitian")
        parts.append(by_power.get(power, ZERO))
    plus, minus = (p.parts[0] * 2 for p in (momenta.p1, momenta.p2))
    return project(parts, RING["m"], RING["qT"], plus, minus)
