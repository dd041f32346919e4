"""The one-loop amplitude of the open quark line, from its diagrams to its finite remainder.

Amplitudes are in units of g^2 c_Gamma/(16 pi^2) times the factors of the tree, in Feynman gauge.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

from derivation.algebra import Rational
from derivation.checks import require
from derivation.loop.channels import INVARIANTS, Channel, invariant_name
from derivation.loop.quark_line import (
    EMITS_BOSON,
    EMITS_GLUON,
    TREES,
    Momentum,
    Vertex,
    explicit,
    propagators,
    trace,
    tree,
)
from derivation.loop.reduction import integral, integral_with_square
from derivation.loop.variables import CA, CF, QCD, RING, ZERO
from derivation.loop.vectors import NULL, Scalar, Vector

_EPS, _I_PI = RING["eps"], RING["I"] * RING["pi"]

# ln(x/m^2), with all invariants just above the real axis; and ln(-m^2/mu^2).
_LOGS = {"s": RING["Ls"], "t": RING["Lt"] + _I_PI, "u": RING["Lu"] + _I_PI, "m": ZERO}
_LOG_MASS = RING["Lm"] + RING["Lmu"] - _I_PI

# Li2(1 - x/m^2) + Li2(1 - y/m^2) + ln(x/m^2) ln(y/m^2) - pi^2/6, continued likewise. Wxy is its
# real part, and Lj is ln(1 + uj/mT).
_BOX_FUNCTIONS = {
    ("s", "t"): RING["Wst"] + _I_PI * RING["L2"],
    ("s", "u"): RING["Wsu"] + _I_PI * RING["L1"],
    ("t", "u"): RING["Wtu"] + _I_PI * RING["Lq"],
}

# The vertex of the external gluon with those that the line emits at rho (l) and sigma (pg - l).
_THREE_GLUONS = "e(sigma)*(l(rho)-2*pg(rho))+d_(rho,sigma)*(pg.e-2*l.e)+e(rho)*(l(sigma)+pg(sigma))"


@dataclass(frozen=True)
class _Diagram:
    """A colour factor, a numerator, and the momenta of all propagators."""

    colour: Rational
    numerator: Scalar
    momenta: tuple[Momentum, ...]


def _gluon_exchanges() -> Iterator[_Diagram]:
    """Yield the trees with a gluon between two of their segments. Scaleless ones give zero."""
    emission: Vertex = ("rho", {"l": 1})
    absorption: Vertex = ("rho", {"l": -1})
    for vertices in TREES:
        for start, end in combinations_with_replacement(range(len(vertices) + 1), 2):
            if start == end and start in (0, len(vertices)):
                continue
            spanned = vertices[start:end]
            line = (*vertices[:start], emission, *spanned, absorption, *vertices[end:])
            colour = CF - CA / 2 if EMITS_GLUON in spanned else CF
            yield _Diagram(colour, trace(line), ({"l": 1}, *propagators(line)))


def _gluon_fusions() -> Iterator[_Diagram]:
    """Yield the diagrams with a three-gluon vertex."""
    gluons: tuple[Vertex, ...] = (("rho", {"l": 1}), ("sigma", {"pg": 1, "l": -1}))
    for place in range(len(gluons) + 1):
        line = (*gluons[:place], EMITS_BOSON, *gluons[place:])
        momenta = (*(momentum for _, momentum in gluons), *propagators(line))
        yield _Diagram(-CA / 2, trace(line, _THREE_GLUONS), momenta)


@cache
def _diagrams() -> list[_Diagram]:
    return [*_gluon_exchanges(), *_gluon_fusions()]


def _reduce(diagram: _Diagram, vectors: Mapping[str, Vector]) -> Rational:
    """Return a diagram as a sum of bubbles and boxes."""
    factor = diagram.colour / ((vectors["pa"] @ vectors["pb"]) * 4)
    offsets: tuple[Vector, ...] = ()
    for momentum in diagram.momenta:
        external = explicit(momentum, {**vectors, "l": NULL})
        if "l" in momentum:
            offsets += (external * momentum["l"],)
        else:
            factor /= external @ external
    terms = []
    for partners, coefficient in diagram.numerator.by_powers_of("l", vectors).items():
        if coefficient:
            others = tuple(vectors[name] for name in partners if name != "l")
            function = integral_with_square if "l" in partners else integral
            terms.append(coefficient * function(offsets, others))
    return RING.sum(terms) * factor


def _power(name: str) -> Rational:
    """Return (-x/mu^2)^-eps through eps^2."""
    exponent = -_EPS * (_LOGS[name] + _LOG_MASS)
    return 1 + exponent + exponent**2 / 2


def _masters() -> dict[str, Rational]:
    """Return the bubbles through eps and the boxes through eps^0."""
    masters = {f"B{x}": _power(x) / (_EPS * (1 - 2 * _EPS)) for x in INVARIANTS}
    for (x, y), function in _BOX_FUNCTIONS.items():
        poles = (_power(x) + _power(y) - _power("m")) / _EPS**2
        masters[f"D{x}{y}"] = 2 * (poles + function) / (INVARIANTS[x] * INVARIANTS[y])
    return masters


def _expand(amplitude: Rational) -> dict[int, Rational]:
    """Insert the masters, and return {power of eps: coefficient} through eps^0."""
    masters = _masters()
    terms: dict[int, list[Rational]] = {-2: [], -1: [], 0: []}
    names = list(masters)
    for powers, coefficient in amplitude.collect(names).items():
        name = names[powers.index(1)]  # the amplitude is linear in the masters
        series = coefficient.series("eps", 2)
        require(min(series) >= (-1 if name[0] == "B" else 0), "the masters go far enough in eps")
        for order, part in masters[name].series("eps", 1).items():
            for power, c in series.items():
                if order + power <= 0:
                    terms[order + power].append(part * c)
    return {power: RING.sum(parts) for power, parts in terms.items()}


def _infrared_factor(channel: Channel) -> Rational:
    """Return the universal poles, with some finite terms, before the coupling is renormalised.

    The counterterm adds -beta0/(2 eps), which is the collinear pole of the gluon, and nothing else.
    """
    dipoles = (
        (CA - 2 * CF, channel.pa - channel.pb),
        (-CA, channel.pa - channel.pg),
        (-CA, channel.pb + channel.pg),
    )
    soft = RING.sum(colour * _power(invariant_name(p @ p)) for colour, p in dipoles)
    return soft / _EPS**2 - 2 * QCD.splitting_delta("q") * _power("m") / _EPS


def amplitude(channel: Channel) -> tuple[Rational, Rational]:
    """Return V and R: with its poles removed in MS-bar, the amplitude is V times the tree, plus R.

    Only the real part of V is returned, as its phase drops out of every M_i.
    """
    vectors = channel.vectors()
    reduced = RING.sum(_reduce(diagram, vectors) for diagram in _diagrams())
    require(not reduced.derivative("gauge"), "gluon Ward identity at one loop, in d dimensions")
    born, expansion = tree(vectors), _expand(reduced)
    universal = _infrared_factor(channel).series("eps", 0)
    for power in (-2, -1):
        require(expansion[power] == universal[power] * born, f"the eps^{power} pole is universal")
    remainder = expansion[0] - universal[0] * born
    require(not remainder.derivative("Lmu"), "the poles fix the dependence on the scale")

    # c_Gamma is (4 pi)^eps exp(-eps gamma) (1 - pi^2 eps^2/12).
    factor = (universal[0] - universal[-2] * RING["pi"] ** 2 / 12).coefficients("I")
    return factor[0] - factor[2], remainder  # I^2 = -1
