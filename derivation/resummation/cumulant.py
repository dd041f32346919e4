"""The cross section below a cut in qT, without its power corrections."""

from math import perm

from derivation.algebra import Rational
from derivation.asymptotic import expansion
from derivation.asymptotic.expansion import RING, Coefficients, L, zeta3
from derivation.checks import require


def _below_cut(function: Rational) -> Rational:
    """Take a polynomial in l to the integral of its transform over qT < cut.

    exp(e l) becomes exp(e L) (1 - 2 zeta3 e^3/3 + O(e^5)), with L = ln(m^2/cut^2).
    """
    return RING.sum(
        c * (L**n - 2 * zeta3 / 3 * perm(n, 3) * L ** (n - 3))
        for n, c in function.coefficients("l").items()
    )


def coefficients() -> Coefficients:
    """Return the terms of the cumulant beyond the Born term."""
    cumulant = _below_cut(expansion.in_b_space())
    terms = expansion.split(cumulant)
    expansion.check(cumulant, terms)
    require(
        expansion.split(-cumulant.derivative("L")) == expansion.coefficients(),
        "the derivative of the cumulant is the asymptotic term",
    )
    return terms
