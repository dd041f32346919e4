"""The factors of the resummed formula, each from its evolution equation and one boundary value.

Each is a series in the coupling a at its own scale. t is ln(that scale^2/mu^2), for a scale mu that
runs down to where the factor has no logarithms.
"""

from derivation.algebra import Rational
from derivation.asymptotic import expansion
from derivation.asymptotic.expansion import RING, a, beta0, exponential, integral, l, t, truncate
from derivation.checks import require
from derivation.resummation import inputs

LH, Lb, beta1 = RING.variables("LH Lb beta1")
_ZERO = RING.number(0)
_LOOPS = 3  # of the Collins-Soper kernel; the other factors have two


def _running() -> Rational:
    """Return the coupling at t, by iterating its equation."""
    running = a
    for _ in range(_LOOPS):
        slope = beta0 * running**2 / 2 + beta1 * running**3 / 4
        running = truncate(a + integral(slope, _ZERO, t), _LOOPS)
    return running


def _series(letter: str, coupling: Rational) -> Rational:
    """Return the sum of the constants that are named by this letter and a power."""
    powers = [n for n in range(1, _LOOPS + 1) if f"{letter}{n}" in RING.names]
    return truncate(RING.sum(RING[f"{letter}{n}"] * coupling**n for n in powers), _LOOPS)


def _coupling_at(log: Rational) -> Rational:
    return _running().substitute({"t": log})


def _log_of_hard(coupling: Rational) -> Rational:
    correction = _series("H", coupling)
    return truncate(correction - correction**2 / 2)


def hard() -> Rational:
    """Return the hard function at mu_H, where LH = ln(m^2/mu_H^2)."""
    slope = _series("G", _running()) * (LH + t) + _series("V", _running())
    return exponential(truncate(_log_of_hard(_coupling_at(-LH)) + integral(slope, _ZERO, -LH)))


def kernel() -> Rational:
    """Return the Collins-Soper kernel at mu_b, where Lb = ln(mu_b^2/mu_star^2)."""
    return _series("K", _coupling_at(Lb)) - integral(_series("G", _running()), _ZERO, Lb)


def beam(suffix: str = "") -> Rational:
    """Return the operator that makes a beam function of the densities at mu_b."""
    p0, p1, c1, c2 = (RING[name + suffix] for name in ("P0", "P1", "C1", "C2"))
    at_star = _coupling_at(Lb)
    slope = (_series("G", _running()) * (Lb - t) - _series("V", _running())) / 2
    splitting = _running() * p0 + a**2 * p1
    exponent = integral(slope - splitting, _ZERO, Lb) - _log_of_hard(at_star) / 2
    return truncate((1 + at_star * c1 + a**2 * c2) * exponential(truncate(exponent)))


def _expanded() -> Rational:
    """Return the resummed formula in powers of the coupling at muR, with the densities at muF."""

    def at(factor: Rational, log: Rational) -> Rational:
        return truncate(factor.substitute({"a": expansion.coupling(log)}))

    running = expansion.coupling(t)
    slope = _series("G", running) * t + _series("V", running)
    exponent = at(kernel(), l - Lb) * l - integral(slope, LH, l - Lb)
    product = truncate(at(hard(), LH) * exponential(truncate(exponent)))
    for suffix in ("", "x"):
        product = truncate(product * at(beam(suffix), l - Lb))
        product = truncate(product * expansion.evolution(suffix, l - Lb))
    return product


def check() -> None:
    """Stop unless the resummed formula expands to that which gives the cumulant, at any scales."""
    values = {
        name: value.substitute({}, RING)
        for name, value in inputs.ALL_CONSTANTS.items()
        if name in RING.names and name != "K3"
    }
    difference = _expanded() - expansion.in_b_space()
    require(not difference.substitute(values), "the resummed formula expands to the cumulant")
    slope = -beta0 * a**2 / 2 - beta1 * a**3 / 4
    change = kernel().derivative("Lb") + slope * kernel().derivative("a") + _series("G", a)
    require(not truncate(change, _LOOPS), "the Collins-Soper kernel evolves with the cusp")
