"""Distributions in a momentum fraction z, with exact convolutions and Mellin moments."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from derivation.algebra import Number, Rational, Ring
from derivation.checks import require

# w stands for 1 - z in denominators, so that the poles at z = 1 stay in sight. lz = ln z,
# lw = ln w, and S2 is the function of the two-loop splitting functions. The names after nf serve
# derivation.resummation.
RING = Ring("z w lz lw S2 zeta2 zeta3 CF CA TR nf zeta5 lp Li2w Li2m Li3z Li3w Li3m Li3r")
z, w, lz, lw, zeta2 = RING.variables("z w lz lw zeta2")
ZERO = RING.number(0)

# The Mellin moments in which each convolution is checked. The first diverges for a kernel with 1/z.
_CHECKED_MOMENTS = range(2, 12)


@dataclass(frozen=True)
class Distribution:
    """regular(z) + plus0 [1/w]_+ + plus1 [ln(w)/w]_+ + delta delta(w)."""

    regular: Rational = ZERO
    plus0: Rational = ZERO
    plus1: Rational = ZERO
    delta: Rational = ZERO

    @staticmethod
    def of(function: Rational, delta: Rational = ZERO) -> Distribution:
        """Read the pole of a function at z = 1 as plus distributions."""
        residue = function.coefficients("w").get(-1, ZERO).substitute({"z": 1, "lz": 0})
        plus = residue.coefficients("lw")
        return Distribution(function - residue / w, plus.get(0, ZERO), plus.get(1, ZERO), delta)

    def parts(self) -> dict[str, Rational]:
        """Return the four parts by name."""
        return dict(vars(self))

    def below_one(self) -> Rational:
        """Return the function that the distribution equals for z < 1."""
        return self.regular + (self.plus0 + self.plus1 * lw) / w

    def __add__(self, other: Distribution) -> Distribution:
        return Distribution(**{k: v + other.parts()[k] for k, v in self.parts().items()})

    def scaled(self, factor: Rational | Number) -> Distribution:
        """Multiply by a constant."""
        return Distribution(**{k: v * factor for k, v in self.parts().items()})


def _power_with_power(m: int, n: int) -> Rational:
    """Return z**m convolved with z**n."""
    return -(z**n) * lz if m == n else (z**m - z**n) / (n - m)


def _plus_with_power(n: int) -> Rational:
    """Return [1/w]_+ convolved with z**n, for n >= -1."""
    if n == -1:
        return lw / z
    return z**n * (lw - lz + RING.sum((z**-k - 1) / k for k in range(1, n + 1)))


_PLUS_WITH_PLUS = Distribution(regular=-lz / w, plus1=RING.number(2), delta=-zeta2)


def convolve(a: Distribution, b: Distribution) -> Distribution:
    """Convolve two one-loop kernels, whose regular parts are sums of powers of z."""
    powers_a, powers_b = a.regular.coefficients("z"), b.regular.coefficients("z")
    regular = RING.sum(
        [
            *(
                x * y * _power_with_power(m, n)
                for m, x in powers_a.items()
                for n, y in powers_b.items()
            ),
            *(a.plus0 * y * _plus_with_power(n) for n, y in powers_b.items()),
            *(b.plus0 * x * _plus_with_power(m) for m, x in powers_a.items()),
        ]
    )
    result = (
        Distribution(regular, delta=-a.delta * b.delta)
        + _PLUS_WITH_PLUS.scaled(a.plus0 * b.plus0)
        + a.scaled(b.delta)
        + b.scaled(a.delta)
    )
    for n in _CHECKED_MOMENTS:
        require(moment(result, n) == moment(a, n) * moment(b, n), "moments of a convolution")
    return result


def _harmonic(n: int, power: int = 1) -> Fraction:
    return sum((Fraction(1, k**power) for k in range(1, n + 1)), Fraction(0))


def _integral(n: int, atom: Rational) -> Rational:
    """Return the integral from 0 to 1 of z**(n - 1) times the atom."""
    if atom == lz / w:
        return _harmonic(n - 1, 2) - zeta2
    table = {RING.number(1): Fraction(1, n), lz: Fraction(-1, n * n), lw: -_harmonic(n) / n}
    return RING.number(table[atom])


def moment(kernel: Distribution, n: int) -> Rational:
    """Return the integral of z**(n - 1) times a one-loop kernel or a convolution of two."""
    atoms = ("w", "lz", "lw")
    regular = RING.sum(
        factor * _integral(n + power, RING.monomial(atoms, powers))
        for (power, *powers), factor in kernel.regular.collect(("z", *atoms)).items()
    )
    first, second = _harmonic(n - 1), _harmonic(n - 1, 2)
    return regular - kernel.plus0 * first + kernel.plus1 * (first**2 + second) / 2 + kernel.delta
