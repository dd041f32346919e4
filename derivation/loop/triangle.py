"""The axial triangle, with a quark of mass M in the loop.

The loop absorbs a gluon of momentum K, K^2 = X, from the open line, and emits the gluon pg and the
boson. Its propagators have the Feynman parameters z, (1 - z) y and (1 - z)(1 - y), which give

    Delta = M^2 - z (1 - z) a,   a = m^2 + y (X - m^2).

The finite part of the tensor is the trace at the shift of the loop momentum. All that depends on
the regulator or on the routing is of the form e_(z, n, e, K) or e_(z, n, e, pg), and is fixed by
the Ward identities of the two gluons. What is left is a tensor times the single form factor

    F = int_0^1 dy y B'(a),   B(a) = -int_0^1 dz ln(Delta/M^2).

The vectors are those of quark_line.py. Within e_, and as a key of `vectors`, z is the boson's
polarisation and not the Feynman parameter.
"""

from collections.abc import Mapping
from functools import cache

from derivation import ccode, form, formulas
from derivation.algebra import Rational, Ring
from derivation.checks import require
from derivation.graph import Graph
from derivation.helicity import HELICITIES, T_EVEN
from derivation.loop.channels import CHANNELS, DEFINITIONS, Channel, check_kernels, invariant_name
from derivation.loop.quark_line import tree
from derivation.loop.rewrite import evaluate, symmetric_form
from derivation.loop.variables import RING, TR
from derivation.loop.vectors import IY, Scalar, T, Vector, epsilon

_Y, _Z = RING.variables("y z")

_COMMENT = """
The axial triangle, in the notation of formulas/README.md.
Free symbols: m, qT, mT, u1, Nc, and the mass mtop.

F is the form factor of the bottom loop less that of the top loop; as mtop grows, the latter goes
to zero. With w as in src/kernels/classes.h, the addition to H_i is
Re(w) triangle_i + Im(w) phase_i. All invariants lie just above the real axis, which the
principal branches give here.
"""


@cache
def _loop_trace() -> Scalar:
    """Return both orientations of a left-handed loop, whose propagators carry a, b and c."""
    program = """
        Symbols M;
        Vectors a, b, c, n, e, z;
        Local loop = g_(1,z)*g7_(1)/2*(g_(1,c)+M*gi_(1))*g_(1,e)*(g_(1,b)+M*gi_(1))*g_(1,n)
                * (g_(1,a)+M*gi_(1))
            + g_(1,z)*g7_(1)/2*(-g_(1,a)+M*gi_(1))*g_(1,n)*(-g_(1,b)+M*gi_(1))*g_(1,e)
                * (-g_(1,c)+M*gi_(1));
        trace4, 1;
    """
    return Scalar(form.run(program)["loop"])


def _finite_part(vectors: Mapping[str, Vector]) -> Rational:
    """Return the numerator over Delta, with the Jacobian, made symmetric under z -> 1 - z."""
    k, q = vectors["q"] + vectors["pg"], vectors["q"]
    shift = (k * _Y + q * (1 - _Y)) * (_Z - 1)
    value = _loop_trace().at({**vectors, "a": shift, "b": shift + k, "c": shift + q}) * (1 - _Z)
    return (value + value.substitute({"z": 1 - _Z})) / 2


def _numerator(vectors: Mapping[str, Vector]) -> Rational:
    """Add to the finite part the two terms that make both gluon currents conserved."""
    k, pg = vectors["q"] + vectors["pg"], vectors["pg"]

    def ambiguous(v: Mapping[str, Vector], momentum: Vector) -> Rational:
        return epsilon(v["z"], v["n"], v["e"], momentum)

    total = _finite_part(vectors)
    for gluon, momentum, other_gluon, other in (("n", k, "e", pg), ("e", pg, "n", k)):
        # With this gluon's momentum as its polarisation, only the other gluon's term is left. Its
        # coefficient is read off at any two polarisations on which it does not vanish.
        probe = {**vectors, "z": T, gluon: momentum, other_gluon: IY}
        total -= _finite_part(probe) / ambiguous(probe, other) * ambiguous(vectors, other)
    return total


def _check_ward_identities(vectors: Mapping[str, Vector]) -> None:
    """Check both gluons, and that the axial divergence is the anomaly plus the mass term."""
    k, q = vectors["q"] + vectors["pg"], vectors["q"]
    require(not _numerator({**vectors, "n": k}), "Ward identity of the virtual gluon")
    require(not _numerator({**vectors, "e": vectors["pg"]}), "Ward identity of the real gluon")
    divergence = _numerator({**vectors, "z": q}) / epsilon(vectors["n"], vectors["e"], k, q)
    massless_delta = _Z * (_Z - 1) * (q @ q + _Y * (k @ k - q @ q))
    require(divergence == 4 * massless_delta, "the Adler-Bell-Jackiw anomaly")


def _check_form_factor() -> None:
    """Check the closed form: the derivative of (X - m^2)^2 F must be (X - m^2) B'(X)."""
    ring = Ring("beta log M2 m2")
    beta, log, mass2, m2 = ring.variables("beta log M2 m2")
    x, bubble = 4 * mass2 / (1 - beta**2), 2 + beta * log

    def derivative(f: Rational) -> Rational:
        return f.derivative("beta") + f.derivative("log") * 2 / (beta**2 - 1)

    primitive = -(x + m2 * bubble + mass2 * log**2)
    require(derivative(primitive) == (x - m2) * derivative(bubble), "the triangle's form factor")


def _virtuality(channel: Channel) -> Rational:
    """Return X."""
    k = channel.pa - channel.pb
    return k @ k


def _tensor(channel: Channel) -> list[Rational]:
    """Return the factor of Re F in 16 pi^2 H_i if that is T-even, and else the factor of Im F."""
    vectors = channel.vectors()
    _check_ward_identities(vectors)
    # The leptons do not see the part along q, which holds the anomaly.
    numerator = _numerator({**vectors, "z": vectors["z"].normal_to(vectors["q"])})
    amplitude = TR * numerator / (_Y * _Z * (1 - _Z) * _virtuality(channel))
    require(not amplitude.derivative("y") and not amplitude.derivative("z"), "one form factor")
    real, imaginary = (channel.interference(amplitude * f, tree(vectors)) for f in (1, RING["I"]))
    require(not any(real[T_EVEN:] + imaginary[:T_EVEN]), "only Im F is T-odd")
    return [symmetric_form(part) for part in real[:T_EVEN] + imaginary[T_EVEN:]]


def _formulas(tensors: Mapping[str, list[Rational]]) -> str:
    lines = dict(DEFINITIONS)
    for name, a in (("m", "m**2"), *((x, x) for x in "stu")):
        lines[f"beta_{name}"] = f"sqrt(1 - 4*mtop**2/{a})"
        lines[f"l_{name}"] = f"log((beta_{name} - 1)/(beta_{name} + 1))"
    for channel in CHANNELS:
        name, x = channel.name, invariant_name(_virtuality(channel))
        lines[f"{name}_bottom"] = f"(m**2*log({x}/m**2) - ({x} - m**2))/({x} - m**2)**2"
        lines[f"{name}_top"] = (
            f"-({x} - m**2 + m**2*(beta_{x}*l_{x} - beta_m*l_m) + mtop**2*(l_{x}**2 - l_m**2))"
            f"/({x} - m**2)**2"
        )
        lines[f"{name}_F"] = f"{name}_bottom - {name}_top"
        for index, (i, tensor) in enumerate(zip(HELICITIES, tensors[name], strict=True)):
            part, factor = "re" if index < T_EVEN else "im", f"{name}_tensor_{i}"
            lines[factor] = str(tensor)
            lines[f"{name}_triangle_{i}"] = f"{factor}*{part}({name}_F)/(16*pi**2)"
            lines[f"{name}_phase_{i}"] = f"{factor}*{part}(I*{name}_F)/(16*pi**2)"
    return formulas.document(_COMMENT, lines)


def derive() -> dict[str, str]:
    """Return the closed forms and the program."""
    _check_form_factor()
    tensors = {channel.name: _tensor(channel) for channel in CHANNELS}
    check_kernels("the triangle", tensors, 4)
    graph = Graph()
    inputs = {name: graph.input(name) for name in ("m", "qT", "u1", "u2")}
    outputs = {
        f"{name}_tensor_{i}": evaluate(graph, part, inputs)
        for name, tensor in tensors.items()
        for i, part in zip(HELICITIES, tensor, strict=True)
    }
    comment = "What multiplies the form factor of the triangle in 16 pi^2 H."
    return {
        "formulas/triangle.txt": _formulas(tensors),
        f"{ccode.DIRECTORY}/triangle.inc": ccode.program(comment, graph, outputs).text,
    }
