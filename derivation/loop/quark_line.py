"""The open massless quark line of the three Born channels, and its tree amplitude.

The line runs from pa (incoming) to pb (outgoing), and emits the boson q and a gluon pg. Its
left-handed spinors are u(pa) ubar(pb) = -sqrt|2 pa.pb| pa n pb/(4 pa.pb), where n is the null
vector to which the current ubar gamma u is proportional. So a helicity amplitude is a plain trace
without gamma5. With external vectors in four dimensions and summed indices in d, this is the
't Hooft-Veltman scheme with a gamma5 that anticommutes along the open line.

A trace is evaluated on a dict of vectors with these names:

    pa, pb, pg, q   the momenta above
    l               the loop momentum
    n               the null vector of the line
    e, z            the polarisations of the gluon and of the boson
"""

from collections.abc import Mapping, Sequence
from functools import cache

from derivation import form
from derivation.algebra import Rational
from derivation.loop.variables import RING
from derivation.loop.vectors import IY, Scalar, Vector, X

# A momentum as {vector: coefficient}, and a vertex as (its Lorentz index, the momentum emitted).
Momentum = Mapping[str, int]
Vertex = tuple[str, Momentum]
EMITS_BOSON: Vertex = ("z", {"q": 1})
EMITS_GLUON: Vertex = ("e", {"pg": 1})
TREES = ((EMITS_BOSON, EMITS_GLUON), (EMITS_GLUON, EMITS_BOSON))


def transverse(beam: Vector, other: Vector, helicity: Rational | int) -> Vector:
    """Return the vector x + i helicity y, made orthogonal to a beam and to another momentum."""
    return X + IY * helicity - beam * ((X @ other) / (beam @ other))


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
