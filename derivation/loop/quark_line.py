"""The open massless quark line of the three Born channels, and its tree amplitude.

The line runs from pa (incoming) to pb (outgoing), and emits the boson q and a gluon pg. Its
left-handed spinors are u(pa) ubar(pb) = -sqrt|2 pa.pb| pa n pb/(4 pa.pb), where n is the null
vector to which the current ubar gamma u is proportional. So a helicity amplitude is a plain trace
without gamma5. With external vectors in four dimensions and summed indices in d, this is the
't Hooft-Veltman scheme with a gamma5 that anticommutes along the open line.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from derivation import form
from derivation.algebra import Rational
from derivation.checks import require
from derivation.helicity import HELICITIES
from derivation.kinematics import DIMENSIONS, mirror
from derivation.loop.frame import (
    BOSON,
    IY,
    RING,
    Scalar,
    Vector,
    X,
    current,
    frame,
    interference,
    replace_square,
    with_mass_factors,
)

NC = RING["Nc"]
CA, CF, TR = NC, (NC**2 - 1) / (2 * NC), RING.number(1) / 2

MOMENTA = frame(RING["qT"] ** 2 / RING["u1"])
S = (MOMENTA.p1 @ MOMENTA.p2) * 2
INVARIANTS = {
    "s": S,
    "t": (MOMENTA.p2 @ MOMENTA.k) * -2,
    "u": (MOMENTA.p1 @ MOMENTA.k) * -2,
    "m": MOMENTA.q @ MOMENTA.q,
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


def transverse(beam: Vector, other: Vector, helicity: Rational | int) -> Vector:
    """Return the vector x + i helicity y, made orthogonal to a beam and to another momentum."""
    return X + IY * helicity - beam * ((X @ other) / (beam @ other))


@dataclass(frozen=True)
class Channel:
    """One crossing. `spin` is the sign of J_z of the incoming left-handed quark."""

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
        states = 4 * NC * (NC if self.annihilates else NC**2 - 1)
        gluon_norm = 2
        weight = spinors * NC * CF / (states * gluon_norm)
        return [part * weight for part in interference(MOMENTA, pairs)]


CHANNELS = (
    Channel("qqbar", MOMENTA.p1, -MOMENTA.p2, MOMENTA.k, -1),
    Channel("qg", MOMENTA.p1, MOMENTA.k, -MOMENTA.p2, -1),
    Channel("gq", MOMENTA.p2, MOMENTA.k, -MOMENTA.p1, 1),
)

# A momentum as {vector: coefficient}, and a vertex as (its Lorentz index, the momentum emitted).
Momentum = Mapping[str, int]
Vertex = tuple[str, Momentum]
EMITS_BOSON: Vertex = ("z", {"q": 1})
EMITS_GLUON: Vertex = ("e", {"pg": 1})
TREES = ((EMITS_BOSON, EMITS_GLUON), (EMITS_GLUON, EMITS_BOSON))


def propagators(vertices: Sequence[Vertex]) -> list[Momentum]:
    """Return the momenta of the line between its vertices."""
    momenta: list[Momentum] = [{"pa": 1}]
    for _, emitted in vertices[:-1]:
        total = {v: momenta[-1].get(v, 0) - emitted.get(v, 0) for v in (*momenta[-1], *emitted)}
        momenta.append({name: c for name, c in total.items() if c})
    return momenta[1:]


def explicit(momentum: Momentum, vectors: Mapping[str, Vector]) -> Vector:
    """Return the vector of a momentum."""
    first, *rest = (vectors[name] * c for name, c in momentum.items())
    return sum(rest, first)


def trace(vertices: Sequence[Vertex], factor: str = "1") -> Scalar:
    """Return 4 pa.pb times the numerator of a line, in d = 4 - 2 eps dimensions."""
    matrices = [f"g_(1,{vertices[0][0]})"]
    for (index, _), momentum in zip(vertices[1:], propagators(vertices), strict=True):
        slashed = "".join(f"{c:+}*g_(1,{name})" for name, c in momentum.items())
        matrices += [f"({slashed})", f"g_(1,{index})"]
    program = f"""
        Symbols d, eps;
        Dimension d;
        Vectors pa, pb, pg, q, l, n, e, z;
        Indices rho, sigma;
        Local line = -({factor})*{"*".join(reversed(matrices))}*g_(1,pa,n,pb);
        tracen, 1;
        id d = 4 - 2*eps;
    """
    return Scalar(form.run(program)["line"])


@cache
def _tree_traces() -> list[Scalar]:
    return [trace(vertices) for vertices in TREES]


def tree(vectors: Mapping[str, Vector]) -> Rational:
    """Return the tree amplitude. The gluon need not be on its mass shell."""
    terms = []
    for vertices, numerator in zip(TREES, _tree_traces(), strict=True):
        inner = explicit(propagators(vertices)[0], vectors)
        terms.append(numerator.at(vectors) / (inner @ inner))
    return RING.sum(terms) / ((vectors["pa"] @ vectors["pb"]) * 4)


def symmetric_form(value: Rational) -> Rational:
    """Write a two-body function in u1 and u2, with at most one power of qT."""
    mt, u1, u2, qt = RING.variables("mT u1 u2 qT")
    m2 = mt**2 - u1 * u2
    value = replace_square(replace_square(value, "m", mt**2 - qt**2), "qT", u1 * u2)
    return with_mass_factors(value, m2)


def beam_sign(helicity: str, annihilates: bool) -> int:
    """Return the sign of M_i under a swap of the beams, as in src/kernels/classes.h."""
    odd_in_beams, odd_in_quarks = helicity in ("1", "4", "5", "7"), helicity in ("3", "4", "5", "6")
    return -1 if odd_in_beams != (annihilates and odd_in_quarks) else 1


def check_kernels(
    what: str, kernels: Mapping[str, Sequence[Rational]], dimension: int, swaps: Sequence[str] = ()
) -> None:
    """Check the mass dimension and the mirror symmetry of the M_i of all channels.

    `swaps` names the atoms that trade places with the beams, as in "Lt Lu".
    """
    pairs = [swap.split() for swap in swaps]
    swapped = {a: RING[b] for pair in pairs for a, b in (pair, pair[::-1])}
    for name, image in (("qqbar", "qqbar"), ("qg", "gq")):
        for helicity, value, other in zip(HELICITIES, kernels[name], kernels[image], strict=True):
            label = f"{what} {name} {helicity}"
            require(not value or value.dimension(DIMENSIONS) == dimension, f"dimension of {label}")
            mirrored = mirror(value).substitute(swapped) * beam_sign(helicity, name == "qqbar")
            require(mirrored == other, f"mirror symmetry of {label}")
