"""q qbar -> Z t tbar: the boson on the light line against the boson on the top line.

The top momenta are K/2 + kappa and K/2 - kappa, with kappa.K = 0 and kappa^2 = M^2 - s2/4. Their
propagators are A/2 + 2 q.kappa and A/2 - 2 q.kappa, with A = s + m^2 - s2. In the rest frame of K
that is A (1 +- xi c)/2, where c is the cosine of the angle to q, so the averages are

    I_k = <c^(2k)/(1 - xi^2 c^2)> = 1/(2k + 1) + xi^2 I_(k+1).

In terms of I_2 the result has no pole where the Kallen function vanishes.
"""

from fractions import Fraction
from functools import cache

from derivation import ccode, form, formulas, qcd
from derivation.algebra import Rational
from derivation.checks import require
from derivation.graph import Graph
from derivation.helicity import HELICITIES, T_EVEN, mirror_sign
from derivation.kinematics import DIMENSIONS, mirror
from derivation.loop.frame import frame, interference
from derivation.loop.quark_line import transverse, tree
from derivation.loop.rewrite import evaluate, replace_square, with_mass_factors
from derivation.loop.variables import CF, NC, RING, TR
from derivation.loop.vectors import AXES, BOSON, IY, METRIC, NULL, Scalar, Vector, current

_MOMENTA = frame(RING["u2"])
_K, _Q = _MOMENTA.k, _MOMENTA.q
_S, _S2, _A = (_MOMENTA.p1 @ _MOMENTA.p2) * 2, _K @ _K, (_Q @ _Q + _Q @ _K) * 2
_ATOMS = ("I2",)
_KAPPA = ("k0", "k1", "k2", "k3")  # the components of kappa
_KAPPA2 = (RING["rho"] - 1) * _S2 / 4  # rho = 4 M^2/s2

# Orthogonal axes of the rest frame of K. kappa has the components cw, cv and cy along them.
_W = _Q.normal_to(_K)
_V = _MOMENTA.p1.normal_to(_K, _W)

_COMMENT = """
The axial interference in q qbar -> Z t tbar, in the notation of formulas/README.md.
Free symbols: m, qT, mT, u1, s2, Nc, and the mass mtop, with s2 > 4 mtop**2.

top_pair_i is the addition to 8 pi R_i of the class ip. It includes the sign of the top quark's
axial coupling, so that it cancels that class as mtop goes to zero.
"""

_DEFINITIONS = {
    "u2": "(s2 + qT**2)/u1",
    "rho": "4*mtop**2/s2",
    "beta": "sqrt(1 - rho)",
    "xi": "beta*sqrt((u1 - u2)**2 + 4*(mT + u1)*(mT + u2)*qT**2/mT**2)/(2*mT + u1 + u2)",
    "I2": "(atanh(xi)/xi - 1 - xi**2/3)/xi**4",
}


def _top_traces() -> list[Scalar]:
    """Return the axial part of a left-handed boson on the top and on the antitop.

    The gluon n comes from the light line, and the gluon e goes to it in the conjugate amplitude.
    """
    program = """
        Symbols M;
        Vectors k1, k2, r, n, e, z;
        #define OUT "(g_(1,k1)+M*gi_(1))"
        #define IN "(g_(1,k2)-M*gi_(1))*g_(1,e)"
        #define AXIAL "g_(1,z)*(g7_(1)-g6_(1))/4"
        Local top = `OUT'*`AXIAL'*(g_(1,r)+M*gi_(1))*g_(1,n)*`IN';
        Local antitop = `OUT'*g_(1,n)*(-g_(1,r)+M*gi_(1))*`AXIAL'*`IN';
        trace4, 1;
    """
    texts = form.run(program)
    return [Scalar(texts[name]) for name in ("top", "antitop")]


@cache
def _average(powers: tuple[int, ...]) -> Rational:
    """Return the average of a monomial in _KAPPA, at most cubic, divided by A/2 + 2 q.kappa."""
    cw, cv, cy = RING.variables("cw cv cy")
    kappa, w2 = _W * cw + _V * cv + IY * cy, _W @ _W
    numerator = RING.monomial(_KAPPA, powers).substitute(
        dict(zip(_KAPPA, kappa.parts, strict=True))
    )
    # Around the axis w, the other two share what is left of kappa^2 equally.
    for name, axis in (("cv", _V), ("cy", IY)):
        square = (_KAPPA2 - cw**2 * w2) / (2 * (axis @ axis))
        numerator = replace_square(numerator, name, square).substitute({name: 0})
    largest2, slope = _KAPPA2 / w2, 4 * w2 / _A  # the square of the largest cw; xi c = slope cw
    moments = {2: RING["I2"]}
    for k in (1, 0):
        moments[k] = RING.number(1) / (2 * k + 1) + largest2 * slope**2 * moments[k + 1]
    return RING.sum(
        c * (-slope) ** (n % 2) * largest2 ** ((n + 1) // 2) * moments[(n + 1) // 2] * 2 / _A
        for n, c in numerator.coefficients("cw").items()
    )


def _top_line(traces: list[Scalar], n: Vector, e: Vector) -> Vector:
    """Return the current of the top line, averaged, less the part that the leptons do not see."""
    half, kappa = _K * Fraction(1, 2), Vector(tuple(RING[name] for name in _KAPPA))
    near, far = half + kappa, half - kappa
    common = {"n": n, "e": e, "z": BOSON, "r": near + _Q}
    # Reversing kappa in the second diagram gives both the same propagator.
    total = traces[0].at({**common, "k1": near, "k2": far})
    total += traces[1].at({**common, "k1": far, "k2": near})
    terms = replace_square(total, "M", _S2 / 4 + _KAPPA2).collect(_KAPPA)
    return current(RING.sum(c * _average(powers) for powers, c in terms.items())).normal_to(_Q)


def _kernels() -> list[Rational]:
    """Return the T-even M_i, averaged, without the velocity that the phase space brings."""
    pa, pb = _MOMENTA.p1, -_MOMENTA.p2
    n, traces = transverse(pa, pb, -1), _top_traces()
    vectors = {"pa": pa, "pb": pb, "pg": _K, "q": _Q, "n": n, "z": BOSON}
    require(not tree({**vectors, "e": _K}), "Ward identity of the light line")
    require(_top_line(traces, n, _K) == NULL, "Ward identity of the top line")
    pairs = [
        (
            _top_line(traces, n, axis) * sign,
            current(tree({**vectors, "e": axis.conjugate()})),
        )
        for axis, sign in zip(AXES, METRIC, strict=True)
    ]
    spinors, gluon_propagators, colour = _S, 1 / (_S * _S2), NC * CF * TR
    coupling = -1  # the top quark's axial coupling, over the bottom quark's
    weight = coupling * spinors * gluon_propagators * colour * qcd.average(NC, "q", "q")
    parts = interference(_MOMENTA, pairs)
    require(not any(parts[T_EVEN:]), "a tree is T-even")
    return [part * weight for part in parts[:T_EVEN]]


def derive() -> dict[str, str]:
    """Return the closed forms and the program."""
    m2 = _Q @ _Q
    kernels = [with_mass_factors(replace_square(k, "m", m2), m2) for k in _kernels()]
    graph = Graph()
    inputs = {name: graph.input(name) for name in ("m", "qT", "u1", "u2", "rho", "beta", "I2")}
    lines, outputs = dict(_DEFINITIONS), {}
    for i, kernel in zip(HELICITIES, kernels, strict=False):
        require(kernel.dimension(DIMENSIONS) == 0, f"dimension of the top pair {i}")
        sign = mirror_sign(i, reverses_quarks=True)
        require(mirror(kernel) == kernel * sign, f"mirror symmetry of the top pair {i}")
        lines[f"top_pair_{i}"] = f"beta*({formulas.collected(kernel, _ATOMS)})"
        outputs[i] = evaluate(graph, kernel, inputs, _ATOMS) * inputs["beta"]
    comment = "The axial interference in q qbar -> Z t tbar."
    return {
        "formulas/top_pair.txt": formulas.document(_COMMENT, lines),
        f"{ccode.DIRECTORY}/top_pair.inc": ccode.program(comment, graph, outputs).text,
    }
