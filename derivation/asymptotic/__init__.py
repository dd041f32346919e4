"""The asymptotic term: qT resummation expanded to second order. It uses no V+jet amplitude."""

from derivation import formulas
from derivation.algebra import Rational
from derivation.asymptotic import expansion, inputs, programs
from derivation.asymptotic.distributions import convolve, split
from derivation.asymptotic.inputs import Operator

NOTATION = """
The asymptotic term. With a = alpha_s(muR)/(2 pi), x1,2 = m exp(+-y)/sqrt(S), and densities at muF,

  qT^2 dsigma/(dm dy dqT^2) = sum over quark-antiquark pairs of their Born cross section, with
  f(x1) f(x2) replaced by the sum over n = 1, 2 of a^n times

      hn_born f f + sum over K of hn_K [(K f) f + f (K f)]
      + hn_P0_P0 (P0 f)(P0 f) + hn_C1_P0 [(C1 f)(P0 f) + (P0 f)(C1 f)].

K runs over P0, C1, P1, P0P0 and C1P0: the splitting functions at one and two loops, the
coefficient function, and their convolutions. For a quark or antiquark q, with * a convolution,

  (K f)_q = K_same * f_q + K_anti * f_qbar + K_sea * (all quarks and antiquarks) + K_gluon * f_g.

Each kernel is _regular + _plus0 [1/(1-z)]_+ + _plus1 [ln(1-z)/(1-z)]_+ + _delta delta(1-z).
L, LF and LR are ln(m^2/qT^2), ln(m^2/muF^2) and ln(m^2/muR^2). What is not listed is zero.
"""

ATOMS = {
    "zeta2": "pi**2/6",
    "zeta3": "zeta(3)",
    "w": "1 - z",
    "lz": "log(z)",
    "lw": "log(1 - z)",
    "S2": "-2*polylog(2, -z) + lz**2/2 - 2*lz*log(1 + z) - zeta2",
}


def _after_splitting(last: Operator) -> Operator:
    """Return the operator that applies the one-loop splitting matrix, and then `last`."""
    return {
        "same": convolve(last["same"], inputs.P0["same"]),
        "sea": convolve(last["gluon"], inputs.GLUON_FROM_QUARK),
        "gluon": convolve(last["same"], inputs.P0["gluon"])
        + convolve(last["gluon"], inputs.GLUON_FROM_GLUON),
    }


def _text(function: Rational) -> str:
    """Write a kernel as a sum over its logarithms."""
    terms = split(function, "lz lw S2")
    return formulas.linear({str(atom): part for atom, part in terms})


def derive() -> dict[str, str]:
    """Return the closed forms and the programs."""
    inputs.check()
    operators = {"P0": inputs.P0, "C1": inputs.C1, "P1": inputs.P1}
    operators |= {"P0P0": _after_splitting(inputs.P0), "C1P0": _after_splitting(inputs.C1)}
    terms = expansion.coefficients()

    definitions: dict[str, str | Rational] = {**ATOMS, **inputs.CONSTANTS}
    for order, of_order in terms.items():
        for name, c in of_order.items():
            by_power = sorted(c.coefficients("L").items(), reverse=True)
            powers = {str(expansion.L**power): part for power, part in by_power}
            definitions[f"h{order}_{name}"] = formulas.linear(powers)
    for name, operator in operators.items():
        for source, kernel in operator.items():
            parts = kernel.parts().items()
            definitions |= {f"{name}_{source}_{key}": _text(part) for key, part in parts if part}
    return {
        "formulas/asymptotic.txt": formulas.document(NOTATION, definitions),
        "src/kernels/generated/asymptotic_kernels.inc": programs.kernels(operators),
        "src/kernels/generated/asymptotic_coefficients.inc": programs.coefficients(
            operators, terms
        ),
    }
