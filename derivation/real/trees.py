"""The squared amplitudes of each class, with their colour, averages and symmetry factors."""

from collections.abc import Mapping, Sequence

from derivation import qcd
from derivation.algebra import Rational
from derivation.checks import require
from derivation.real import diagrams
from derivation.real.diagrams import LEFT, RIGHT, Diagram, four_quarks, polarisation_sum
from derivation.real.tensors import STRUCTURES, Tensor, combine
from derivation.real.variables import CA, CF, RING, TR, Nc, a1, a2

# The averages over the spins and colours of the incoming partons.
_QQ, _QG, _GG = qcd.average(Nc, "q", "q"), qcd.average(Nc, "q", "g"), qcd.average(Nc, "g", "g")

# The parity-even and the parity-odd part of q(mu) H(mu, nu).
_BOSON_WARD = ("q(mu)*k1(nu)", "q(mu)*e_(nu,p1,p2,k1)")


def _contract(
    a: Sequence[Diagram],
    b: Sequence[Diagram],
    handed: Mapping[str, str],
    gluons: str = "1",
    gluon_ward: Sequence[str] = (),
) -> Tensor:
    """Return the tensor of a b*, once its Ward identities are seen to hold.

    `gluons` sums over the gluons' states, and `gluon_ward` has contractions that must vanish.
    """
    tensors = [f"{x}*{gluons}" for x in (*(x.text for x in STRUCTURES), *_BOSON_WARD)]
    results = diagrams.interfere(a, b, handed, [*tensors, *gluon_ward])
    require(not any(results[len(STRUCTURES) :]), "Ward identities of the trees")
    return results[: len(STRUCTURES)]


def _two_gluons(bra: str, ket: str, a: str, b: str, average: Rational) -> Tensor:
    """One left-handed quark line and two gluons."""
    forward, backward = diagrams.two_gluons(bra, ket, a, b), diagrams.two_gluons(bra, ket, b, a)
    sums = {a: polarisation_sum(a, b), b: polarisation_sum(b, a)}
    ward = [f"d_(mu,nu)*{x}(e{x}A)*{ket}(e{x}B)*{sums[y]}" for x, y in ((a, b), (b, a))]
    ordered = [
        _contract(amplitude, amplitude, {ket: LEFT}, f"{sums[a]}*{sums[b]}", ward)
        for amplitude in (forward, backward)
    ]
    # The sum of both orders is an amplitude of photons, for which -g may stand for the states.
    both = forward + backward
    abelian = _contract(both, both, {ket: LEFT}, f"d_(e{a}A,e{a}B)*d_(e{b}A,e{b}B)")
    colour = average * Nc * CF
    return combine([*((colour * CA / 2, x) for x in ordered), (colour * (CF - CA / 2), abelian)])


def _four_quarks() -> dict[str, Tensor]:
    def both(first: tuple[str, str], second: tuple[str, str]) -> list[list[Diagram]]:
        """Return the amplitudes with the boson on the first line, and on the second."""
        return [four_quarks(first, second), four_quarks(second, first)]

    # A quark and an antiquark annihilate, or scatter as in Bhabha's process.
    i, p = both(("p2", "p1"), ("k1", "k2"))
    b1, b2 = both(("k1", "p1"), ("p2", "k2"))
    # Two quarks scatter, or scatter with k1 and k2 exchanged.
    t1, t2 = both(("k1", "p1"), ("k2", "p2"))
    u1, u2 = both(("k2", "p1"), ("k1", "p2"))

    two_traces = _QQ * TR * Nc * CF
    one_trace = -_QQ * Nc * CF * (CF - CA / 2)  # with the sign of Fermi statistics
    beam1, beam2, pair = {"p1": LEFT}, {"p2": LEFT}, {"k2": LEFT}
    # (colour and average, amplitude, conjugate amplitude, the quarks of fixed helicity)
    classes = {
        "ii": [(two_traces, i, i, beam1)],
        "pp": [(two_traces, p, p, pair)],
        "ip": [(2 * two_traces, i, p, beam1 | pair)],
        "i1": [(2 * one_trace, i, b1, beam1)],
        "i2": [(2 * one_trace, i, b2, beam1)],
        "p1": [(2 * one_trace, p, b1, beam1)],
        "p2": [(2 * one_trace, p, b2, beam1)],
        "11": [(two_traces, t1, t1, beam1)],
        "22": [(two_traces, t2, t2, beam2)],
        "12LL": [(2 * two_traces, t1, t2, beam1 | beam2)],
        "12LR": [(2 * two_traces, t1, t2, beam1 | {"p2": RIGHT})],
        "X11": [(one_trace, t1, u1, beam1)],
        "X22": [(one_trace, t2, u2, beam1)],
        "X12": [(one_trace, t1, u2, beam1), (one_trace, t2, u1, beam1)],
    }
    return {
        name: combine((weight, _contract(a, b, handed)) for weight, a, b, handed in terms)
        for name, terms in classes.items()
    }


def real() -> dict[str, Tensor]:
    """Return the 2 -> 3 tree of each class."""
    return {
        "qqbar": _two_gluons("p2", "p1", "k1", "k2", _QQ / 2),  # identical gluons
        "qg": _two_gluons("k1", "p1", "p2", "k2", _QG),
        "gq": _two_gluons("k1", "p2", "p1", "k2", _QG),
        "gg": _two_gluons("k1", "k2", "p1", "p2", _GG),
        **_four_quarks(),
    }


def born() -> dict[str, Tensor]:
    """Return the 2 -> 2 trees, which the collinear terms need."""
    no_k2 = {"w1": a1.substitute({"s2": 0}), "w2": a2.substitute({"s2": 0}), "s2": RING.number(0)}
    tensors = {}
    for name, bra, ket, gluon, average in (
        ("qqbar", "p2", "p1", "k1", _QQ),
        ("qg", "k1", "p1", "p2", _QG),
        ("gq", "k1", "p2", "p1", _QG),
    ):
        amplitude = diagrams.born(bra, ket, gluon)
        closed = [f"-{x.text}*d_(e{gluon}A,e{gluon}B)" for x in STRUCTURES]
        parts = diagrams.interfere(amplitude, amplitude, {ket: LEFT}, closed)
        tensors[name] = [part.substitute(no_k2) * average * Nc * CF for part in parts]
    return tensors
