"""The file formulas/asymptotic.txt."""

from collections.abc import Sequence

from derivation import formulas
from derivation.algebra import Rational
from derivation.asymptotic import inputs
from derivation.asymptotic.expansion import Coefficients, L
from derivation.asymptotic.inputs import Operator

_COMMENT = """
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
Free symbols: z, L, LF, LR, CF, CA, TR and nf.
"""

ATOMS = {
    "zeta2": "pi**2/6",
    "zeta3": "zeta(3)",
    "w": "1 - z",
    "lz": "log(z)",
    "lw": "log(1 - z)",
    "S2": "-2*polylog(2, -z) + lz**2/2 - 2*lz*log(1 + z) - zeta2",
}


def term_lines(letter: str, terms: Coefficients, log: Rational) -> dict[str, str]:
    """Return a line for each term at each order, in falling powers of a logarithm."""
    lines = {}
    for order, of_order in terms.items():
        for name, c in of_order.items():
            by_power = sorted(c.coefficients(str(log)).items(), reverse=True)
            parts = {str(log**n): part for n, part in by_power}
            lines[f"{letter}{order}_{name}"] = formulas.linear(parts)
    return lines


def kernel_lines(operators: dict[str, Operator], atoms: Sequence[str]) -> dict[str, str]:
    """Return a line for each part of each kernel."""
    return {
        f"{name}_{source}_{key}": formulas.collected(part, atoms)
        for name, operator in operators.items()
        for source, kernel in operator.items()
        for key, part in kernel.parts().items()
        if part
    }


def files(operators: dict[str, Operator], terms: Coefficients) -> dict[str, str]:
    """Return the coefficients of both orders, and the kernels that they multiply."""
    lines: dict[str, str | Rational] = {**ATOMS, **inputs.CONSTANTS}
    lines |= term_lines("h", terms, L) | kernel_lines(operators, ("lz", "lw", "S2"))
    return {"formulas/asymptotic.txt": formulas.document(_COMMENT, lines)}
