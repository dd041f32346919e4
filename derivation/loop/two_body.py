"""The terms at s2 = 0: Born, one loop, and the endpoint of the real emission."""

from dataclasses import dataclass

from derivation import ccode, formulas
from derivation.algebra import Rational
from derivation.checks import require
from derivation.graph import Graph, Value
from derivation.helicity import HELICITIES, T_EVEN
from derivation.kinematics import swaps
from derivation.loop import one_loop
from derivation.loop.channels import CHANNELS, DEFINITIONS, INVARIANTS, Channel, check_kernels
from derivation.loop.quark_line import tree
from derivation.loop.rewrite import evaluate, symmetric_form
from derivation.loop.variables import QCD, RING
from derivation.qcd import BORN_PARTONS

# In the order of the inputs of the programs, after the kinematic variables.
_ATOMS = ("pi", "Lm", "Lq", "Ls", "Lt", "Lu", "Fs", "F1", "F2", "Rst", "Rsu", "Wtu")
_MIRRORED_ATOMS = swaps("Lt Lu", "F1 F2", "Rst Rsu")

_FUNCTIONS = {
    "Lm": "log(m**2/mT**2)",
    "Lq": "log(qT**2/mT**2)",
    "Ls": "log(s/m**2)",
    "Lt": "log(-t/m**2)",
    "Lu": "log(-u/m**2)",
    "Fs": "Ls + (t + u)/s",
    "F1": "log(1 + u1/mT) + t/s",
    "F2": "log(1 + u2/mT) + u/s",
    "Rst": "polylog(2, (t + u)/m**2) - polylog(2, t/m**2) + u*Ls/(t + u) + Lt*F2",
    "Rsu": "polylog(2, (t + u)/m**2) - polylog(2, u/m**2) + t*Ls/(t + u) + Lu*F1",
    "Wtu": "Lt*Lu - Lt*log(1 - t/m**2) - Lu*log(1 - u/m**2)"
    " - polylog(2, t/m**2) - polylog(2, u/m**2) - 5*pi**2/6",
}

_COMMENT = """
The terms at s2 = 0, in the notation of formulas/README.md.
Free symbols: m, qT, mT, u1, Nc, nf, and Lmu = log(mT**2/muF**2).

For each channel, with B = born, mu = muF and A the upper end of the subtraction in s2:
    16 pi**2 H_i = virtual B_i + remainder_i
    8 pi R_sing  = B_i (k + plus_log_s2 log(s2/mT**2))/s2,  where k = plus + plus_log_mu Lmu
    8 pi E       = delta_i + B_i (delta_log_mu Lmu + beta0 log(muR**2/muF**2)
                                  + k log(A/mT**2) + plus_log_s2 log(A/mT**2)**2/2)
Fs, F1, F2, Rst and Rsu vanish to second order where their coefficients have double poles.
"""


@dataclass(frozen=True)
class _Terms:
    """One channel: 16 pi^2 H = virtual born + remainder, and delta = local born + remainder."""

    born: list[Rational]
    remainder: list[Rational]
    virtual: Rational
    local: Rational
    logarithms: dict[str, Rational]  # in the order of the fields of dyh_endpoint


def _subtracted(value: Rational) -> Rational:
    """Change to functions that vanish where their coefficients have spurious poles.

    The subtractions are bounded by logarithms, so they bring no cancellation elsewhere.
    """
    s, t, u = (INVARIANTS[name] for name in "stu")
    ls, lt, lu, fs, f1, f2, rst, rsu = RING.variables("Ls Lt Lu Fs F1 F2 Rst Rsu")
    boxes = {"Wst": rst - u / (t + u) * ls - u / s * lt, "Wsu": rsu - t / (t + u) * ls - t / s * lu}
    logs = {"Ls": fs - (t + u) / s, "L1": f1 - t / s, "L2": f2 - u / s}
    return value.substitute(boxes).substitute(logs)


def _endpoint(channel: Channel) -> Rational:
    """Return the integral of 8 pi R/B up to s2 = A, with LA = ln(A/mT^2)."""
    log_a, log_mu, log_qt2 = RING.variables("LA Lmu Lq")
    logarithms = QCD.endpoint(channel.name, log_a + log_mu, log_a + (log_mu - log_qt2) / 2)
    return logarithms + QCD.endpoint_constant(channel.name, RING["pi"] ** 2)


def _check_scale_dependence(channel: Channel, total: Rational) -> None:
    """Check that the terms in Lmu are the ends of the splitting functions, at 1 - z < A/a_j."""
    log_a, lm, ls, lt, lu = RING.variables("LA Lm Ls Lt Lu")
    beam1, beam2, _ = BORN_PARTONS[channel.name]
    expected = -QCD.beta0
    for parton, log_aj in ((beam1, lu + lm), (beam2, lt + lm)):
        expected += 2 * QCD.splitting_delta(parton) + 4 * QCD.casimir(parton) * (log_a - log_aj)
    require(not total.derivative("Lmu").derivative("Lmu"), "the terms in ln^2 muF cancel")
    difference = total.derivative("Lmu") - expected
    # qT^2 = t u/s
    require(not difference.substitute({"Lq": lt + lu - ls + lm}), "ln muF follows from DGLAP")


def _terms(channel: Channel) -> _Terms:
    born_amplitude = tree(channel.vectors())
    factor, rest = one_loop.amplitude(channel)
    born = [symmetric_form(x / 2) for x in channel.interference(born_amplitude, born_amplitude)]
    require(born[HELICITIES.index("0")] == born[HELICITIES.index("2")], "Lam-Tung at leading order")
    require(not any(born[T_EVEN:]), "the Born term is T-even")
    remainder = [symmetric_form(_subtracted(x)) for x in channel.interference(rest, born_amplitude)]

    total = 2 * factor + _endpoint(channel)
    _check_scale_dependence(channel, total)

    def coefficient(*names: str) -> Rational:
        """Return a derivative of the total at A = muF^2 = mT^2."""
        value = total
        for name in names:
            value = value.derivative(name)
        return value.substitute({"LA": 0, "Lmu": 0})

    logarithms = {
        "delta_log_mu": coefficient("Lmu"),
        "plus": coefficient("LA"),
        "plus_log_mu": coefficient("LA", "Lmu"),
        "plus_log_s2": coefficient("LA", "LA"),
    }
    return _Terms(born, remainder, 2 * factor, coefficient(), logarithms)


def _formulas(channels: dict[str, _Terms]) -> str:
    def text(value: Rational) -> str:
        return formulas.collected(value, (*_ATOMS, "Lmu"))

    lines = {**DEFINITIONS, **_FUNCTIONS, "beta0": text(QCD.beta0)}
    for name, terms in channels.items():
        scalars = {"virtual": terms.virtual, "local": terms.local, **terms.logarithms}
        lines |= {f"{name}_{key}": text(value) for key, value in scalars.items()}
        for i, born, remainder in zip(HELICITIES, terms.born, terms.remainder, strict=True):
            b, r = f"{name}_born_{i}", f"{name}_remainder_{i}"
            lines[b], lines[r] = str(born), text(remainder)
            lines[f"{name}_hard_{i}"] = f"({name}_virtual*{b} + {r})/(16*pi**2)"
            lines[f"{name}_delta_{i}"] = f"{name}_local*{b} + {r}"
    return formulas.document(_COMMENT, lines)


def _programs(channels: dict[str, _Terms]) -> dict[str, str]:
    graph = Graph()
    inputs = {name: graph.input(name) for name in ("m", "qT", "u1", "u2", *_ATOMS, "Lmu")}

    def value(function: Rational) -> Value:
        return evaluate(graph, function, inputs, _ATOMS)

    kernels, shifts = {}, {}
    for name, terms in channels.items():
        local = value(terms.local)
        born, remainder = list(map(value, terms.born)), list(map(value, terms.remainder))
        logarithms = {f"{name}_{key}": value(c) for key, c in terms.logarithms.items()}
        for i, b in zip(HELICITIES, born, strict=True):
            kernels[f"{name}_born_{i}"] = b
        for i, b, r in zip(HELICITIES, born, remainder, strict=True):
            kernels[f"{name}_delta_{i}"] = local * b + r
        kernels |= logarithms
        shifts[name] = value(terms.virtual - terms.local)
    programs = {
        "two_body": ccode.program("The fields of dyh_two_body.", graph, kernels),
        "hard_shift": ccode.program("(16 pi^2 H - delta)/born of each channel.", graph, shifts),
    }
    return {f"{ccode.DIRECTORY}/{name}.inc": p.text for name, p in programs.items()}


def derive() -> dict[str, str]:
    """Return the closed forms and the programs."""
    channels = {channel.name: _terms(channel) for channel in CHANNELS}
    check_kernels("Born", {name: terms.born for name, terms in channels.items()}, 2)
    hard = {
        name: [terms.virtual * b + r for b, r in zip(terms.born, terms.remainder, strict=True)]
        for name, terms in channels.items()
    }
    check_kernels("one loop", hard, 2, _MIRRORED_ATOMS)
    return {"formulas/two_body.txt": _formulas(channels), **_programs(channels)}
