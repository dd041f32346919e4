"""The file formulas/resummation.txt."""

from derivation import formulas
from derivation.algebra import Rational
from derivation.asymptotic import expansion
from derivation.asymptotic.expansion import Coefficients, L
from derivation.asymptotic.publish import ATOMS, kernel_lines, term_lines
from derivation.resummation import factors, inputs

_COMMENT = """
The cross section from qT = 0. This file continues asymptotic.txt, and has its notation.

The cumulant, d(sigma)/(dm dy) for qT < cut up to powers of the cut, is the Born term plus the sum
of asymptotic.txt with cn_ for hn_ and L = ln(m^2/cut^2). New are the kernel C2, and the term
c2_C1_C1 (C1 f)(C1 f).

The resummed term is d(sigma)/(dm dqT dy) = qT times the integral over b of b J0(b qT) W(b), where

  W = H exp(S) F_np times the Born cross section, with B(x1) B(x2) in place of f(x1) f(x2),
  S = K ln(m^2/mu_star^2) - integral of [cusp (ln m^2 - t) + noncusp] over t = ln mu^2
      from mu_b to mu_H = kappa_h m,
  cusp = sum of Gn a^n,  noncusp = sum of Vn a^n,  and a runs by da_dt,
  H = 1 + sum of hardn a^n,                 with a at mu_H and LH = ln(m^2/mu_H^2),
  K = sum of kn a^n,                        with a at mu_b and Lb = ln(mu_b^2/mu_star^2),
  B = f + sum of bn_X a^n (X f),            with a and f at mu_b; born is f itself.

F_np is the model of Cridge, Marinelli and Tackmann, arXiv:2506.13874. The axial singlet term adds
-+ (g_Z/4) a^2 F_axial to the Z coupling of each left (right)-handed quark. beta3 and G4 are for
SU(3). derivation/resummation/inputs.py credits each constant and C2.

Free symbols: z, L, LF, LR, LH, Lb, a, b, m, mt, y, CF, CA, TR and nf, and the numbers that a card
has under `resummation`.
"""

_FUNCTIONS = {
    "lp": "log(1 + z)",
    "Li2w": "polylog(2, w)",
    "Li2m": "polylog(2, -z)",
    "Li3z": "polylog(3, z)",
    "Li3w": "polylog(3, w)",
    "Li3m": "polylog(3, -z)",
    "Li3r": "polylog(3, z/(1 + z))",
}

_DEFINITIONS = {
    "da_dt": "-(beta0*a**2/2 + beta1*a**3/4 + beta2*a**4/8 + beta3*a**5/16)",
    "b0": "2*exp(-EulerGamma)",
    "mu_star": "((b0/b)**4 + 1)**(1/4)",
    "mu_b": "((kappa_b*b0/b)**4 + q0**4)**(1/4)",
    "K_np": "-cs_lambda_inf*tanh((cs_lambda2*b**2 + cs_lambda4*b**4)/cs_lambda_inf)/2",
    "u_np": "(lambda2 + delta_lambda2*y**2)*b/lambda_inf",
    "F_np": "exp(K_np*log(m**2*b**2/b0**2)"
    " - 2*lambda_inf*b*tanh(u_np + u_np**3/3 + lambda4*b**3/lambda_inf))",
}


def _by_order(name: str, series: Rational, log: str) -> dict[str, str]:
    parts = sorted(series.coefficients("a").items())
    return {f"{name}{n}": formulas.collected(c, (log,)) for n, c in parts if n > 0}


def files(cumulant: Coefficients) -> dict[str, str]:
    """Return the constants, the two-loop kernel, the cumulant and the resummed formula."""
    lines: dict[str, str | Rational] = {name: ATOMS[name] for name in ATOMS if name != "S2"}
    lines |= {"zeta5": "zeta(5)", **_FUNCTIONS, **inputs.ALL_CONSTANTS}
    lines |= kernel_lines({"C2": inputs.C2}, ("lz", "lw", *_FUNCTIONS))
    lines |= term_lines("c", cumulant, L)
    lines["F_axial"] = f"({inputs.AXIAL_LOG})*(log(m**2/mt**2) - I*pi) + {inputs.AXIAL_CONSTANT}"
    lines |= _by_order("hard", factors.hard(), "LH") | _by_order("k", factors.kernel(), "Lb")
    lines |= term_lines("b", expansion.split(factors.beam()), factors.Lb)
    lines |= _DEFINITIONS
    return {"formulas/resummation.txt": formulas.document(_COMMENT, lines)}
