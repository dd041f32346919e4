"""Tree diagrams from the Feynman rules, and their interferences through FORM.

All momenta flow in. A quark-gluon or quark-boson vertex is gamma(mu), a quark propagator is
slash(p)/p^2, and a gluon propagator is g/k^2: the factors of i left out are common to all diagrams
that interfere. Colour is attached in trees.py.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from derivation import form
from derivation.algebra import Rational, Ring
from derivation.real.variables import D_SUM, RING, D, a1, a2, m2, s, s2, t, u, w1, w2

# The momentum that flows in through each leg.
INFLOW = {"p1": "+p1", "p2": "+p2", "k1": "-k1", "k2": "-k2", "q": "-q"}
LEFT, RIGHT = "g7_", "g6_"  # twice the projectors, in FORM

# The square of the momentum that flows in through each pair of legs.
_SQUARES = {
    ("p1", "p2"): s,
    ("p1", "k1"): -w1,
    ("p1", "k2"): w1 - a1,
    ("p1", "q"): t,
    ("p2", "k1"): -w2,
    ("p2", "k2"): w2 - a2,
    ("p2", "q"): u,
    ("k1", "k2"): s2,
    ("k1", "q"): D,
    ("k2", "q"): D_SUM - D,
}
# FORM sees each inverse square as a symbol.
_PROPAGATORS = {f"over{a}{b}": 1 / square for (a, b), square in _SQUARES.items()}
_FORM_RING = Ring(" ".join([*RING.names, *_PROPAGATORS]))


@dataclass(frozen=True)
class Line:
    """A quark line, whose arrow runs from the leg `ket` to the leg `bra`."""

    bra: str
    ket: str
    matrices: tuple[str, ...]  # indices and momenta, from the bra to the ket


@dataclass(frozen=True)
class Diagram:
    """Quark lines times a factor.

    An index ends in `@`, which becomes A in the amplitude and B in its conjugate. The index of an
    external gluon is `e` and its leg, and that of an internal one is `inner`.
    """

    lines: tuple[Line, ...]
    factor: str


# A vertex on a quark line: its index, and the legs whose momentum enters there.
Vertex = tuple[str, tuple[str, ...]]
BOSON: Vertex = ("boson@", ("q",))


def _propagator(legs: Sequence[str]) -> tuple[str, str]:
    """Return the momentum that enters through two or three legs, and its inverse square."""
    pair = [leg for leg in INFLOW if (leg in legs) == (len(legs) == 2)]
    momentum = "".join(INFLOW[leg] for leg in pair)
    if len(legs) == 3:
        momentum = momentum.translate(str.maketrans("+-", "-+"))
    return momentum, "over" + "".join(pair)


def _slash(trace: int, entry: str) -> str:
    """Return FORM's gamma matrix of an index, or of a sum of momenta."""
    return "(" + re.sub(r"\w+", rf"g_({trace},\g<0>)", entry) + ")"


def _line(bra: str, ket: str, vertices: Sequence[Vertex]) -> tuple[Line, str]:
    """Return a line with these vertices, from the bra to the ket, and its denominators."""
    matrices, factor = [vertices[0][0]], "1"
    for k in range(1, len(vertices)):
        momentum, inverse = _propagator([ket, *(leg for _, legs in vertices[k:] for leg in legs)])
        matrices += [momentum, vertices[k][0]]
        factor += f"*{inverse}"
    return Line(bra, ket, tuple(matrices)), factor


def _with_boson(bra: str, ket: str, vertices: Sequence[Vertex], factor: str) -> list[Diagram]:
    """Attach the boson at every place along a line."""
    places = range(len(vertices) + 1)
    lines = [_line(bra, ket, [*vertices[:k], BOSON, *vertices[k:]]) for k in places]
    return [Diagram((line,), f"{factor}*{denominators}") for line, denominators in lines]


def born(bra: str, ket: str, gluon: str) -> list[Diagram]:
    """One gluon. The leg k2 is absent, and has no momentum."""
    return _with_boson(bra, ket, [(f"e{gluon}@", (gluon,))], "1")


def two_gluons(bra: str, ket: str, a: str, b: str) -> list[Diagram]:
    """The coefficient of the colour matrix T^a T^b."""
    ea, eb, ka, kb = f"e{a}@", f"e{b}@", INFLOW[a], INFLOW[b]

    three_gluons = (
        f"(d_({ea},{eb})*(({ka}(inner@))-({kb}(inner@)))"
        f"+d_({eb},inner@)*(2*({kb}({ea})){ka}({ea}))"
        f"-d_({ea},inner@)*(2*({ka}({eb})){kb}({eb})))*{_propagator([a, b])[1]}"
    )
    return _with_boson(bra, ket, [(ea, (a,)), (eb, (b,))], "1") + _with_boson(
        bra, ket, [("inner@", (a, b))], three_gluons
    )


def four_quarks(emitter: tuple[str, str], other: tuple[str, str]) -> list[Diagram]:
    """Two lines (bra, ket) that exchange a gluon. The first one emits the boson."""
    spectator = Line(*other, ("inner@",))
    return [
        Diagram((*diagram.lines, spectator), diagram.factor)
        for diagram in _with_boson(*emitter, [("inner@", other)], _propagator(other)[1])
    ]


def polarisation_sum(gluon: str, reference: str) -> str:
    """The sum over the two states of a gluon that are transverse to a massless momentum too."""
    a, b = f"e{gluon}A", f"e{gluon}B"
    sign = "+" if INFLOW[gluon][0] == INFLOW[reference][0] else "-"
    transverse = f"({gluon}({a})*{reference}({b})+{gluon}({b})*{reference}({a}))"
    return f"(-d_({a},{b}){sign}2*{transverse}*{_propagator([gluon, reference])[1]})"


def _interference(a: Diagram, b: Diagram, handed: Mapping[str, str]) -> str:
    """Sum a b* over the spins of the quarks, but for the kets that are `handed`."""
    factors = [a.factor.replace("@", "A"), b.factor.replace("@", "B")]
    # Follow each closed chain of lines, forwards through a and back through b.
    unused = {line.bra: line for line in a.lines}
    trace = 0
    while unused:
        trace += 1
        bra = next(iter(unused))
        while bra in unused:
            line = unused.pop(bra)
            (back,) = (other for other in b.lines if other.ket == line.ket)
            factors += [_slash(trace, x.replace("@", "A")) for x in (bra, *line.matrices)]
            if line.ket in handed:
                factors.append(f"{handed[line.ket]}({trace})/2")
            factors += [
                _slash(trace, x.replace("@", "B")) for x in (line.ket, *back.matrices[::-1])
            ]
            bra = back.bra
    return "*".join(factors).replace("bosonA", "mu").replace("bosonB", "nu")


def _scalar_products() -> str:
    rules = [f"id {leg}.{leg} = {'m2' if leg == 'q' else 0};" for leg in INFLOW]
    for (a, b), square in _SQUARES.items():
        product = (square - (m2 if b == "q" else 0)) / (2 if INFLOW[a][0] == INFLOW[b][0] else -2)
        rules.append(f"id {a}.{b} = {product};")
    return "\n".join(rules)


def interfere(
    amplitude: Sequence[Diagram],
    conjugate: Sequence[Diagram],
    handed: Mapping[str, str],
    tensors: Sequence[str],
) -> list[Rational]:
    """Contract amplitude times conjugate with each tensor, and average over phi -> -phi.

    A tensor closes the boson's indices mu and nu, and those of the gluons.
    """
    indices = [f"{name}{side}" for name in ("inner", *(f"e{x}" for x in INFLOW)) for side in "AB"]
    products = "\n+".join(_interference(a, b, handed) for a in amplitude for b in conjugate)
    expressions = "\n".join(f"Local F{k} = {x}*(\n{products});" for k, x in enumerate(tensors))
    results = form.run(f"""
Vectors {",".join(INFLOW)};
Indices mu,nu,{",".join(indices)};
Symbols {",".join(_FORM_RING.names)};
{expressions}
.sort
trace4,1;
trace4,2;
contract 0;
.sort
* What is left with one epsilon tensor is odd under the reflection.
if (count(e_,1)) discard;
{_scalar_products()}
""")
    return [
        _FORM_RING.parse(results[f"F{k}"]).substitute(_PROPAGATORS, RING)
        for k in range(len(tensors))
    ]
